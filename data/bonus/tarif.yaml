# Erfundener Mustertarif. Die Tabellen daneben sind erzeugt, nicht beobachtet.
format: 1
tarif: BONUS
name: Ambulanter Tarif mit Beitragsrückerstattung
titel: Untersuchung der Beitragsrückerstattung
unternehmen: Muster Krankenversicherung AG
erfunden: ja
art: krankheitskosten
substitutiv: ja
unisex: ja
ausbildung: nein
standardtarif_berechtigt: nein
leistungsbereiche: [ambulant]

einheiten:
  erwachsene: {alter: [21, 100]}

daten:
  einzelschaeden: einzelschaeden.csv

grundlagen:
  2027-01-01:
    rechnungszins: 2,3 %
    sicherheitszuschlag: 5 %
    grundkopfschaden: 1480
    profil: profil.csv
    sterbetafel: {datei: ../tafeln/sterbetafeln.csv, spalte: q_2026}
    stornotafel: {datei: ../tafeln/stornotafeln.csv, spalte: w_2027}
    zuschlag_relativ: {basistarif: "0,4 %"}
    zuschlag_absolut: {abschluss_mittelbar: 60, schadenregulierung: 108, verwaltung: 66, beitragsrueckerstattung: 138}
    quellen:
      rechnungszins: Aktuarieller Unternehmenszins 2027
      sicherheitszuschlag: Festlegung des Unternehmens
      grundkopfschaden: Eigene Beobachtung 2023 bis 2025, fortgeschrieben
      profil: Eigene Beobachtung 2021 bis 2025, geglättet
      sterbetafel: Mustertafel 2026
      stornotafel: Eigene Beobachtung, mit Sicherheitsabschlag
      zuschlag_relativ: Umlage des Vorjahres
      zuschlag_absolut: Kostenrechnung 2025

berichte:
  beitragsrueckerstattung:
    eintrittsalter: 35
    rechnungen: einzelschaeden
    systeme:
      bisher: [2]
      Staffel: [1, 2, 3]
      Treue: [1.5, 2, 2.5, 3]
    rueckstufung: {Treue: 2}
    umstellungsalter: 45
    uebergangsbonus: {Staffel: 2}
    varianten:
      Basis: {kopfschadensteigerung: 0, diskont: 0}
      Diskont: {kopfschadensteigerung: 0, diskont: 3 %}
      Teuerung: {kopfschadensteigerung: 2 %, diskont: 3 %}
    simulation: Teuerung
    kommentar: >-
      Der Tarif erstattet bisher zwei Monatsbeiträge nach jedem leistungsfreien Jahr.
      Die beiden anderen Systeme sind Vorschläge für eine Staffel.
