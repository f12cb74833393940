# Erfundener Mustertarif. Die Tabellen daneben sind erzeugt, nicht beobachtet.
format: 1
tarif: BASIS
name: Basistarif
unternehmen: Muster Krankenversicherung AG
erfunden: ja
art: krankheitskosten
substitutiv: ja
unisex: ja
basistarif: ja
leistungsbereiche: [ambulant, stationaer, zahn]

einheiten:
  erwachsene: {alter: [21, 100]}

# Nicht die brancheneinheitlichen Rechnungsgrundlagen: Auch diese Werte sind erfunden.
grundlagen:
  # Die Erstkalkulation, für Verträge von vor 2009 (§ 14 Abs. 2 KVAV).
  2009-01-01:
    rechnungszins: 3,5 %
    sicherheitszuschlag: 5 %
    zuschlag_absolut: 280
    zillmermonate: {21: 3, 56: 2, 61: 0}
    grundkopfschaden: 1250
    profil: {datei: tafeln.csv, spalte: k}
    sterbetafel: {datei: tafeln.csv, spalte: q_2009}
    stornotafel: {datei: tafeln.csv, spalte: w}
  2025-01-01:
    rechnungszins: 2,4 %
    sicherheitszuschlag: 5 %
    zuschlag_relativ: {basistarif: "0,4 %"}
    zuschlag_absolut: {schadenregulierung: 180, verwaltung: 132, vorerkrankungen: 540}
    zillmermonate: {21: 3, 56: 2, 61: 0}
    grundkopfschaden: 1900
    profil: {datei: tafeln.csv, spalte: k}
    sterbetafel: {datei: ../tafeln/sterbetafeln.csv, spalte: q_2024}
    stornotafel: {datei: tafeln.csv, spalte: w}
