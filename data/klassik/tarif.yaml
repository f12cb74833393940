# Erfundener Mustertarif. Die Tabellen daneben sind erzeugt, nicht beobachtet.
format: 1
tarif: KLASSIK
name: Krankheitskostenvollversicherung Klassik
unternehmen: Muster Krankenversicherung AG
titel: Tarifwechsel und Übertragungswert
erfunden: ja
art: krankheitskosten
substitutiv: ja
unisex: nein
basistarif: nein
leistungsbereiche: [ambulant, stationaer, zahn]

# Seit Dezember 2012 für den Neuzugang geschlossen.
einheiten:
  maenner: {alter: [21, 100], geschlecht: m}
  frauen: {alter: [21, 100], geschlecht: w}

daten:
  vertraege: vertraege.csv

grundlagen:
  # Die Neugeschäftsbeiträge vom 08.01.2009 bestimmen das anrechenbare Alter (§ 14 Abs. 2 KVAV).
  2009-01-01:
    rechnungszins: 3,5 %
    sicherheitszuschlag: 5 %
    zuschlag_absolut: 290
    zillmermonate: {21: 3, 56: 2, 61: 0}
    stornotafel: {datei: ../tafeln/stornotafeln.csv, spalte: w_2024}
    einheiten:
      maenner:
        grundkopfschaden: 1450
        profil: {datei: tafeln.csv, spalte: k_maenner}
        sterbetafel: {datei: tafeln.csv, spalte: q_maenner_2009}
      frauen:
        grundkopfschaden: 1900
        profil: {datei: tafeln.csv, spalte: k_frauen}
        sterbetafel: {datei: tafeln.csv, spalte: q_frauen_2009}
  2025-01-01:
    rechnungszins: 2,5 %
    sicherheitszuschlag: 5 %
    zuschlag_relativ: {basistarif: "0,4 %"}
    zuschlag_absolut: {abschluss_mittelbar: 90, schadenregulierung: 204, verwaltung: 136}
    zillmermonate: {21: 3, 56: 2, 61: 0}
    stornotafel: {datei: ../tafeln/stornotafeln.csv, spalte: w_2024}
    uebertritt: {datei: tafeln.csv, spalte: uebertritt}
    einheiten:
      maenner:
        grundkopfschaden: 2650
        profil: {datei: tafeln.csv, spalte: k_maenner}
        sterbetafel: {datei: tafeln.csv, spalte: q_maenner_2024}
      frauen:
        grundkopfschaden: 3300
        profil: {datei: tafeln.csv, spalte: k_frauen}
        sterbetafel: {datei: tafeln.csv, spalte: q_frauen_2024}

berichte:
  tarifwechsel:
    stichtag: 2026-01-01
    zieltarif: ../kompakt/tarif.yaml
    zieleinheit: erwachsene
    abschlusskosten: 0.25
  uebertragungswert:
    stichtag: 2026-01-01
    basistarif: ../basis/tarif.yaml
    basiseinheit: erwachsene
    in_basistarif: ja
