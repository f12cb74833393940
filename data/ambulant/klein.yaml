# Erfundener Mustertarif. Die Tabellen daneben sind erzeugt, nicht beobachtet.
format: 1
tarif: A300
name: Ambulant 300
unternehmen: Muster Krankenversicherung AG
erfunden: ja
art: krankheitskosten
leistungsbereiche: [ambulant]
selbstbehalt: 300

einheiten:
  erwachsene: {alter: [21, 100]}

daten:
  statistik: klein.csv
  einzelschaeden: klein_einzelschaeden.csv

grundlagen:
  2025-01-01:
    grundkopfschaden: 1420
    profil: {datei: profile.csv, spalte: sb_300}

berichte:
  mindestbestand:
    kappung: 40000
