# Erfundener Mustertarif. Die Tabellen daneben sind erzeugt, nicht beobachtet.
format: 1
tarif: AMBULANT
name: Tarifgemeinschaft Ambulant
unternehmen: Muster Krankenversicherung AG
erfunden: ja
art: krankheitskosten
leistungsbereiche: [ambulant]
selbstbehalt: 600

einheiten:
  erwachsene: {alter: [21, 100]}

grundlagen:
  2025-01-01:
    profil: {datei: profile.csv, spalte: sb_600}

berichte:
  tarifgemeinschaft:
    tarife: [gross.yaml, klein.yaml, alt.yaml]
    umbewertung: {AK: 0.94}
    eingefroren: {AK: 2023}
    sicherheitsmarge: 2 %
    mindestbestand: 9000
    kommentar: >-
      Referenz sind Leistungen und Selbstbehalt des Tarifs A600. Der Tarif AK leistet mehr für Heilmittel
      und ist für den Neuzugang geschlossen; sein Faktor ist seit 2023 eingefroren.
