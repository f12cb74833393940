# Erfundener Mustertarif. Die Tabellen daneben sind erzeugt, nicht beobachtet: mit einer exogenen Teuerung
# von 3 % je Jahr und 6 % weniger Spitalaufenthalten im Jahr 2020. Auch die Marktteuerung ist erfunden.
format: 1
tarif: SPITAL
name: Spitalzusatzversicherung halbprivat
unternehmen: Muster Zusatzversicherungen AG
erfunden: ja
art: krankheitskosten
waehrung: CHF

einheiten:
  erwachsene: {alter: [21, 100]}

daten:
  statistik: statistik.csv
  einzelschaeden: rechnungen.csv  # Stichprobe, vor Kostenbeteiligung
  vertraege: vertraege.csv  # ein kleiner Teilbestand

grundlagen:
  2026-01-01:
    rechnungszins: 1.5 %
    sicherheitszuschlag: 5 %
    zuschlag_relativ: 8 %
    zuschlag_absolut: 120
    grundkopfschaden: 600
    profil: profil.csv
    sterbetafel: {datei: ../tafeln/sterbetafeln.csv, spalte: q_2024}
    stornotafel: {datei: ../tafeln/stornotafeln.csv, spalte: w_2024}
    quellen:
      rechnungszins: Geschäftsplan
      sicherheitszuschlag: Geschäftsplan
      zuschlag_relativ: Kostenrechnung 2025
      zuschlag_absolut: Kostenrechnung 2025
      grundkopfschaden: Eigene Beobachtung, fortgeschrieben
      profil: Eigene Beobachtung, geglättet
      sterbetafel: Mustertafel 2024
      stornotafel: Eigene Beobachtung

berichte:
  teuerung_praktiker:
    merkmale: [alter, region, variante, dauer]
    leistungsarten: [honorare, hotellerie]
    aufteilung: [region]
    mischungen:
      Freie Arztwahl: {anteile: {honorare: 100 %}}
      Zimmerkomfort: {anteile: {honorare: 20 %, hotellerie: 80 %}}
  teuerung_glm:
    merkmale: [alter, region, variante, dauer]
    leistungsarten: [honorare, hotellerie]
    haeufigkeit_und_hoehe: ja
  teuerung_praemie:
    teuerung: 3 %
    eintrittsalter: [25, 40, 55]
    deckungen:
      Selbstbehalt: {selbstbehalt: 2000}
      Flex: {quote: 25 %, hoechstbetrag: 4000}
      Limite: {limite: 20000}
    neuer_zins: 1.25 %
    neue_sterbetafel: {datei: ../tafeln/sterbetafeln.csv, spalte: q_2026}
    neue_stornotafel: {datei: ../tafeln/stornotafeln.csv, spalte: w_2027}
    schwankungsrueckstellung: 400000  # diese drei Beträge sind die des Teilbestands
    praemienvolumen: 1650000
    freie_eigenmittel: 200000
    verlauf:  # teuerung: Praktikermethode, Variante 1
      2020: {teuerung: -3.01 %, marktteuerung: 2.4 %, anpassung: 2 %}
      2021: {teuerung: 10.15 %, marktteuerung: 2.2 %}
      2022: {teuerung: 2.17 %, marktteuerung: 2.3 %, anpassung: 4 %}
      2023: {teuerung: 3.64 %, marktteuerung: 2.5 %, anpassung: 2.5 %}
      2024: {teuerung: 2.06 %, marktteuerung: 2.6 %, anpassung: 2.5 %}
      2025: {teuerung: 3.13 %, marktteuerung: 2.4 %, anpassung: 2 %}
    sondereffekte:
      - {name: Aufgeschobene Eingriffe, jahr: 2020, wirkung: -6 %}
      - {name: Rückkehr zum Normalbetrieb, jahr: 2021, wirkung: 6.4 %}
      - {name: Neue Spitalverträge, jahr: 2027, wirkung: -1.5 %}
    projektionsjahre: 12
    marktteuerung: 1 %  # ungünstige Annahme: weit unter der eigenen Teuerung
    schadenquote: 77 %
    kostenquote: 16 %
    kostenteuerung: 2 %
    kostenumlage:
      Standard: {praemie: 350000000, quote_bisher: 93 %, quote_neu: 94.4 %}
      Flex: {praemie: 122500000, quote_bisher: 93 %, quote_neu: 89 %}
