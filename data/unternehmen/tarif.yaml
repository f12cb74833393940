# Erfundenes Unternehmen. Die Tabellen daneben sind erzeugt, nicht beobachtet.
format: 1
tarif: UNTERNEHMEN
name: Gesamtbestand 2024
titel: Aktuarielle Berechnungen zum Jahresende
unternehmen: Muster Krankenversicherung AG
erfunden: ja
basistarif: nein

daten:
  rueckstellungen: rueckstellungen.csv
  abgaenge: abgaenge.csv
  versicherte: versicherte.csv

berichte:
  ueberschuss:
    geschaeftsjahr: 2024
    kapitalertraege: 2561000
    kapitalaufwendungen: 148000
    kapitalanlagen_vorjahr: 76200000
    kapitalanlagen: 79100000
    endet_mit_65: [AUSLAND-65]
    tarifgruppen:
      KOMFORT: [KOMFORT, KOMFORT-SB]
    nachweisung_231: {a1: 1085000, a2: 164000, a3: 142000, a4: 12500, b1: 31000, b3: 4000, b4: 1800}
    zufuehrung: {kranken: 790000, pflegepflicht: 140000, gefoerdert: 8500}
    solvabilitaet:
      2021: {eigenmittel: 3950000, anforderung: 1820000}
      2022: {eigenmittel: 4010000, anforderung: 1960000}
      2023: {eigenmittel: 4080000, anforderung: 2050000}
      2024: {eigenmittel: 4190000, anforderung: 2170000}
    verwendung:
      2021: {c1: 124000, c2: 880000, c3: 131000, c4: 214000, c6: 52000,
             rfb: 880000, gutschrift: 214000, rfb_pflegepflicht: 131000, gewinnruecklagen: 70000}
      2022: {c1: 109000, c2: 815000, c3: 118000, c4: 176000, c6: 47000,
             rfb: 815000, gutschrift: 176000, rfb_pflegepflicht: 118000, gewinnruecklagen: 60000}
      2023: {c1: 127000, c2: 902000, c3: 126000, c4: 205000, c6: 55000,
             rfb: 902000, gutschrift: 205000, rfb_pflegepflicht: 126000, gewinnruecklagen: 70000}
      2024: {c1: 141000, c2: 938500, c3: 135000, c4: 261000, c6: 58000,
             rfb: 938500, gutschrift: 261000, rfb_pflegepflicht: 135000, gewinnruecklagen: 110000}
    kommentar: >-
      Damit die Musterdaten klein bleiben, umfassen sie nur einen Ausschnitt des Bestands.
      Die Zahlen des Jahresabschlusses sind auf diesen Ausschnitt bemessen.

  ausscheideordnung:
    ohne_versicherungsjahre: 2
    sicherheitsabschlag: 10 %
    sterbetafel: {datei: ../tafeln/sterbetafeln.csv, spalte: q_2024}

  bestandsmeldung:
    vorgelegt_am: 2025-04-22
    tarife:
      KOMFORT:
        art: krankheitskosten
        substitutiv: ja
        unterbringung: zweibett
        leistungen: {ambulant: {}, stationaer: {}, zahnbehandlung: {}, zahnersatz: {selbstbehalt_relativ: 20 %}}
      KOMFORT-SB:
        art: krankheitskosten
        substitutiv: ja
        unterbringung: zweibett
        leistungen:
          ambulant: {selbstbehalt: 900}
          stationaer: {}
          zahnbehandlung: {}
          zahnersatz: {selbstbehalt_relativ: 20 %}
      KLASSIK:
        art: krankheitskosten
        substitutiv: ja
        unterbringung: einbett
        leistungen: {ambulant: {}, stationaer: {}, zahnbehandlung: {}, zahnersatz: {selbstbehalt_relativ: 20 %}}
      BEIHILFE:
        art: krankheitskosten
        substitutiv: ja
        beihilfe: ja
        unterbringung: allgemein
        leistungen:
          ambulant: {selbstbehalt_relativ: 50 %}
          stationaer: {selbstbehalt_relativ: 50 %}
          zahnbehandlung: {selbstbehalt_relativ: 50 %}
          zahnersatz: {selbstbehalt_relativ: 50 %}
      KT43: {art: krankentagegeld, substitutiv: ja, karenzzeit: 42}
      PPV: {art: pflegepflicht, substitutiv: ja}
      PFLEGE-TG: {art: pflegetagegeld, substitutiv: nein}
    kommentar: Die Musterdaten umfassen nur einen Ausschnitt des Bestands.
