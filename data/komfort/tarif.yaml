# Erfundener Mustertarif. Die Tabellen daneben sind erzeugt, nicht beobachtet.
format: 1
tarif: KOMFORT
name: Krankheitskostenvollversicherung Komfort
unternehmen: Muster Krankenversicherung AG
erfunden: ja
art: krankheitskosten
substitutiv: ja
unisex: ja
ausbildung: nein
standardtarif_berechtigt: nein
leistungsbereiche: [ambulant, stationaer, zahn]

einheiten:
  kinder: {alter: [0, 15], risikobeitrag: ja}
  jugendliche: {alter: [16, 20], risikobeitrag: ja}
  erwachsene: {alter: [21, 100]}

daten:
  statistik: statistik.csv
  vertraege: vertraege.csv

grundlagen:
  2024-01-01:
    sicherheitszuschlag: 5 %
    zuschlag_relativ: {basistarif: "0,4 %"}
    einheiten:
      kinder: {kopfschaeden: 1540, zuschlag_absolut: {schadenregulierung: 66, verwaltung: 54}}
      jugendliche: {kopfschaeden: 1850, zuschlag_absolut: {schadenregulierung: 66, verwaltung: 54}}
      erwachsene:
        rechnungszins: 2,5 %
        grundkopfschaden: 2680
        profil: {datei: profile.csv, spalte: k_2024}
        sterbetafel: {datei: ../tafeln/sterbetafeln.csv, spalte: q_2024}
        stornotafel: {datei: ../tafeln/stornotafeln.csv, spalte: w_2024}
        zuschlag_absolut: {abschluss_mittelbar: 120, schadenregulierung: 198, verwaltung: 132}
        zillmermonate: {21: 3, 56: 2.5, 58: 2, 60: 1.5, 62: 1, 64: 0.5, 66: 0}
  2027-01-01:
    sicherheitszuschlag: 5 %
    zuschlag_relativ: {basistarif: "0,4 %"}
    quellen:
      sicherheitszuschlag: Festlegung des Unternehmens
      kopfschaeden: Eigene Beobachtung 2023 bis 2025, fortgeschrieben
      zuschlag_relativ: Umlage des Vorjahres
      zuschlag_absolut: Kostenrechnung 2025
    einheiten:
      kinder: {kopfschaeden: 1640, zuschlag_absolut: {schadenregulierung: 72, verwaltung: 57}}
      jugendliche: {kopfschaeden: 1970, zuschlag_absolut: {schadenregulierung: 72, verwaltung: 57}}
      erwachsene:
        rechnungszins: 2,3 %
        grundkopfschaden: 2960
        profil: {datei: profile.csv, spalte: k_2027}
        sterbetafel: {datei: ../tafeln/sterbetafeln.csv, spalte: q_2026}
        stornotafel: {datei: ../tafeln/stornotafeln.csv, spalte: w_2027}
        zuschlag_absolut: {abschluss_mittelbar: 126, schadenregulierung: 216, verwaltung: 138}
        zillmermonate: {21: 3, 56: 2.5, 58: 2, 60: 1.5, 62: 1, 64: 0.5, 66: 0}
        quellen:
          rechnungszins: Aktuarieller Unternehmenszins 2027
          grundkopfschaden: Eigene Beobachtung 2023 bis 2025, fortgeschrieben
          profil: Eigene Beobachtung 2021 bis 2025, geglättet
          sterbetafel: Mustertafel 2026
          stornotafel: Eigene Beobachtung, mit Sicherheitsabschlag
          zillmermonate: Kostenrechnung 2025

berichte:
  praemien:
    neuzugang: neuzugang.csv
  ausloesender_faktor:
    stichtag: 2026-04-30
    schwelle: 5 %
    zusammen: [kinder, jugendliche]
    aktuelle_sterbetafel: {datei: ../tafeln/sterbetafeln.csv, spalte: q_2026}
    kommentar: >-
      Verglichen wird mit den Rechnungsgrundlagen vom 01.01.2024. Die Grundlagen vom 01.01.2027
      sind das Ergebnis der Überprüfung, zu der diese Gegenüberstellung geführt hat.
  beitragsanpassung:
    kommentar: Dieses und das nächste Kapitel rechnen mit einer Stichprobe von 2.000 Verträgen.
    abweichung_dauerhaft: ja
    ausreichend_kalkuliert: ja
    sanierungskosten: 0,1
    einheiten:
      erwachsene:
        limit_relativ: {21: 20 %, 65: 15 %}
        limit_absolut: {21: 110, 65: 90}
  alterungsrueckstellung:
    stichtag: 2026-12-31
