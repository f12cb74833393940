# Erfundener Mustertarif. Die Tabellen daneben sind erzeugt, nicht beobachtet.
format: 1
tarif: AMBULANT PLUS
name: Ambulante Ergänzung für gesetzlich Versicherte
unternehmen: Muster Krankenversicherung AG
erfunden: ja
art: krankheitskosten
substitutiv: nein
gkv_ergaenzung: ja
unisex: ja
leistungsbereiche: [ambulant]

einheiten:
  erwachsene: {alter: [21, 100]}

grundlagen:
  2027-01-01:
    rechnungszins: 2,3 %
    sicherheitszuschlag: 10 %
    grundkopfschaden: 420
    profil: {datei: weitere_profile.csv, spalte: ambulant}
    sterbetafel: {datei: ../tafeln/sterbetafeln.csv, spalte: q_2026}
    stornotafel: {datei: ../tafeln/stornotafeln.csv, spalte: w_2027}
    zuschlag_absolut: {abschluss_mittelbar: 12, schadenregulierung: 24, verwaltung: 15}
    zillmermonate: {21: 2, 46: 1, 51: 0}
