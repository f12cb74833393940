# Erfundener Mustertarif. Die Tabellen daneben sind erzeugt, nicht beobachtet.
format: 1
tarif: KOMPAKT
name: Krankheitskostenvollversicherung Kompakt
unternehmen: Muster Krankenversicherung AG
erfunden: ja
art: krankheitskosten
substitutiv: ja
unisex: ja
basistarif: nein
leistungsbereiche: [ambulant, stationaer, zahn]

einheiten:
  erwachsene: {alter: [21, 100]}

grundlagen:
  2025-01-01:
    rechnungszins: 2,4 %
    sicherheitszuschlag: 5 %
    zuschlag_relativ: {basistarif: "0,4 %"}
    zuschlag_absolut: {abschluss_mittelbar: 108, schadenregulierung: 174, verwaltung: 132}
    zillmermonate: {21: 3, 56: 2.5, 58: 2, 60: 1.5, 62: 1, 64: 0.5, 66: 0}
    grundkopfschaden: 2300
    profil: profil.csv
    sterbetafel: {datei: ../tafeln/sterbetafeln.csv, spalte: q_2024}
    stornotafel: {datei: ../tafeln/stornotafeln.csv, spalte: w_2024}
