# Erfundener Mustertarif. Die Tabellen daneben sind erzeugt, nicht beobachtet.
format: 1
tarif: ZAHN
name: Zahnergänzung für gesetzlich Versicherte
unternehmen: Muster Krankenversicherung AG
erfunden: ja
art: krankheitskosten
substitutiv: nein
gkv_ergaenzung: ja
unisex: ja
ausbildung: nein
standardtarif_berechtigt: nein
leistungsbereiche: [zahn]

einheiten:
  erwachsene: {alter: [21, 100]}

daten:
  statistik: statistik.csv  # Versicherungsjahr 3 steht auch für alle späteren
  vertraege: {datei: vertraege.csv, stand: 2026-12-31}

grundlagen:
  2024-01-01:  # noch ohne Profilausgleich: das Profil ist ab dem Gipfel gehalten
    rechnungszins: 2,3 %
    sicherheitszuschlag: 10 %
    grundkopfschaden: 254
    profil: {datei: weitere_profile.csv, spalte: gehalten}
    sterbetafel: {datei: ../tafeln/sterbetafeln.csv, spalte: q_2024}
    stornotafel: {datei: ../tafeln/stornotafeln.csv, spalte: w_2024}
    zuschlag_absolut: {abschluss_mittelbar: 12, schadenregulierung: 15, verwaltung: 15}
    zillmermonate: {21: 2, 46: 1, 51: 0}
  2027-01-01:
    rechnungszins: 2,3 %
    sicherheitszuschlag: 10 %
    grundkopfschaden: 284
    profil: profil.csv
    profilausgleich: ja
    sterbetafel: {datei: ../tafeln/sterbetafeln.csv, spalte: q_2026}
    stornotafel: {datei: ../tafeln/stornotafeln.csv, spalte: w_2027}
    zuschlag_absolut: {abschluss_mittelbar: 12, schadenregulierung: 15, verwaltung: 15}
    zillmermonate: {21: 2, 46: 1, 51: 0}
    quellen:
      rechnungszins: Aktuarieller Unternehmenszins 2027
      sicherheitszuschlag: Festlegung des Unternehmens
      grundkopfschaden: Festlegung nach der Beobachtung 2021 bis 2025
      profil: Festlegung nach der Beobachtung 2021 bis 2025
      sterbetafel: Mustertafel 2026
      stornotafel: Eigene Beobachtung, mit Sicherheitsabschlag
      zuschlag_absolut: Kostenrechnung 2025
      zillmermonate: Kostenrechnung 2025

berichte:
  kopfschaeden:
    selektionsdauer: 2
    frauenanteil: 55 %
    gueltig_ab: 2027-01-01
    trendjahre: 5
    sicherheitsmarge: 2 %
  praemien:
    neuzugang: {21: 100, 36: 60, 51: 20, 66: 0}
  fallendes_profil:
    eintrittsalter: [35, 50]
    ambulanttarif: ambulant.yaml
    umstellung: ja
    limit_relativ: 10 %
    abbaujahre: 3
