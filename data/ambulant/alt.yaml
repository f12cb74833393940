# Erfundener Mustertarif. Die Tabellen daneben sind erzeugt, nicht beobachtet.
format: 1
tarif: AK
name: Ambulant Klassik, geschlossen
unternehmen: Muster Krankenversicherung AG
erfunden: ja
art: krankheitskosten
leistungsbereiche: [ambulant]
selbstbehalt: 600

einheiten:
  erwachsene: {alter: [21, 100]}

daten:
  statistik: alt.csv

grundlagen:
  2025-01-01:
    grundkopfschaden: 1400
    profil: {datei: profile.csv, spalte: sb_600}
