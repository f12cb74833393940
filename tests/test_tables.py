"""The one reader: each form gives what the clean file gives, and each fault its place."""

import datetime
import io
import zipfile
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from support import SHARED, write_tariff

from pkvlib.inputs import read_tariff
from pkvlib.inputs.data import Request, read_data
from pkvlib.inputs.tables import delimited, workbook
from pkvlib.inputs.tables.columns import Column
from pkvlib.inputs.tables.reader import read_table
from pkvlib.model import InputError
from pkvlib.model.sources import Source

CLEAN = "jahr;alter;bestand;schaden\n2024;40;10,5;1234,56\n2025;41;20;2000\n"
ROWS = [[2024, 40, 10.5, 1234.56], [2025, 41, 20, 2000]]
HEADER = ["jahr", "alter", "bestand", "schaden"]
UNITS = {"maenner": {"alter": [21, 100]}}


@pytest.fixture
def read(tmp_path):
    """Reads a role from text, bytes, or a function that writes the file."""

    def read(content, role="statistik", name="daten.csv", units=UNITS, request=None, **source):
        file = tmp_path / name
        content(file) if callable(content) else file.write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        tariff = read_tariff(write_tariff(tmp_path, einheiten=units, daten={role: {"datei": name, **source}}))
        rows = read_data(tariff, Request(role, **{"year": 2025} | (request or {})))
        frame = rows.of(None)
        frame.attrs = {note.english: n for note, n in rows.readings[0].counts}
        return frame

    return read


@pytest.fixture
def series(tmp_path):
    def series(content=None, last=23, **source):
        if content is not None:
            (tmp_path / "q.csv").write_text(content, encoding="utf-8")
        bases = {"2025-01-01": {"sterbetafel": {"datei": "q.csv", **source}}}
        file = write_tariff(tmp_path, einheiten={"e": {"alter": [21, last]}}, grundlagen=bases)
        return read_tariff(file).bases("e").sterbetafel.tolist()

    return series


def xlsx(*rows, formats=None, more=None):
    def write(file):
        book = openpyxl.Workbook()
        for sheet, content in ((book.active, rows), *((book.create_sheet(t), r) for t, r in (more or {}).items())):
            for row in content:
                sheet.append(row)
        for cell, code in (formats or {}).items():
            book.active[cell].number_format = code
        book.save(file)

    return write


def xls(file, errors=()):
    book = xlwt.Workbook()
    book.add_sheet("Deckblatt").row(2).set_cell_error(0, "#REF!")
    sheet = book.add_sheet("Tabelle1")
    for r, row in enumerate([["Titel"], [*HEADER, "risikozuschlag"], *ROWS]):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    for r, error in enumerate(errors, 2):
        sheet.row(r).set_cell_error(4, error)
    book.save(str(file))


def ods(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("content.xml", "<office:document-content/>")


TITLED = "Schäden je Alter\n" + CLEAN
FORMS = {
    "utf-8 with BOM": CLEAN.encode("utf-8-sig"),
    "utf-16": TITLED.encode("utf-16"),
    "utf-16 without BOM": TITLED.encode("utf-16-be"),
    "windows-1252": CLEAN.replace("schaden", "Schäden (€)").encode("cp1252"),
    "tab": CLEAN.replace(";", "\t"),
    "bar": CLEAN.replace(";", "|"),
    "comma": CLEAN.replace(",", ".").replace(";", ","),
    "comma, quoted": 'jahr,alter,bestand,schaden\n2024,40,"10,5","1.234,56"\n2025,41,20,"2.000"\n',
    "sep line": "sep=;\n" + CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    "padded": CLEAN.replace(";", " ; "),
    "titles": "Statistik, Stand: 01.02.2026\nTarif;A1\n\n" + CLEAN,
    "empty rows and columns": "\n" + "".join(f";{line.replace(';', ';;', 1)}\n;;;;;\n" for line in CLEAN.splitlines()),
    "trailing separator": CLEAN.replace("\n", ";\n"),
    "row of units": CLEAN.replace("schaden\n", "schaden\n;Jahre;Personen;EUR\n"),
    "footnotes": CLEAN + "\n* vorläufig\nQuelle: Bestandsführung; 2026\n1) ohne Kinder\n",
    "totals": CLEAN.replace("2025;", "2024;Summe;10,5;1234,56\n2025;") + "Gesamt;;30,5;3234,56\nTotal 2025;;1;1\n",
    "headers": CLEAN.replace("jahr;alter;bestand;schaden", " JAHR ;Alter (Jahre);Versicherte;Leistungen in EUR"),
    "thousands in the header": "jahr;alter;bestand;Schaden in Tsd. €\n2024;40;10,5;1,23456\n2025;41;20;2\n",
    "thousands in the row of units": "jahr;alter;bestand;schaden\n;;;Tsd. €\n2024;40;10,5;1,23456\n2025;41;20;2\n",
    "a title with the columns' names": "Jahr;2025;Bestand;alle;Schaden;brutto\n" + CLEAN,
    "a total beside its amount": CLEAN + ";;Summe;3234,56\n",
    "a total of a group": CLEAN + "2025;Gesamt Männer;20;2000\n2024;alle;10,5;1234,56\n",
    "ages": CLEAN.replace(";40;", ";40 Jahre;").replace(";41;", ";41,0;"),
    "other columns": 'notiz;jahr;alter;bestand;schaden\na;2024;40;10,5;1234,56\n"b\nc";2025;41;20;2000\n',
    "xlsx": xlsx(["Titel"], [], [None, *HEADER], *([None, *row] for row in ROWS), [None, "Summe", None, 30.5, 3234.56]),
    "xlsx with text": xlsx(HEADER, [2024, 40, 10.5, "1.234,56"], ["2025", "41", 20, 2000]),
    "xlsx, second sheet": xlsx(["Deckblatt"], more={"Daten": [HEADER, *ROWS]}),
    "xls": xls,
    "parquet": lambda file: pd.DataFrame(ROWS, columns=HEADER).astype({"schaden": "float32"}).to_parquet(file),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_forms(read, content):
    assert read(content)[HEADER].to_numpy().tolist() == ROWS


def test_dataframe_gives_the_same():
    frame = pd.DataFrame({"Alter": ["40 Jahre", 41], "Schaden": [1.234, "2,5"]}).set_index("Alter")
    table = read_table(Source(frame), [Column("alter", "age"), Column("schaden")])
    assert table.frame.select("alter", "schaden").rows() == [(40, 1.234), (41, 2.5)]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *((each, 1234.56) for each in ("1.234,56", "1,234.56", "1'234.56", "1’234.56", "1 234,56", "1\u202f234,56")),
        *((each, 1234.56) for each in ("1.234,56 €", "CHF 1'234.56", "Fr. 1234.56", "+1234,56")),
        *((each, -12.5) for each in ("12,5-", "−12,5", "-12,50 €", "12,50 €-")),
        ("2,5 %", 0.025),
        ("0,7‰", 0.0007),
        ("1,2E-03", 0.0012),
        ("0.025", 0.025),
        ("Fr. 12.–", 12),
        ("1.234.567", 1234567),
    ],
)
def test_numbers(read, cell, value):
    assert read(f"jahr;bestand;schaden\n2025;1;{cell}\n").schaden[0] == value


@pytest.mark.parametrize(
    ("rows", "source", "value"),
    [
        ("2025;1;1.234\n2025;1;0.5", {}, 1.234),
        ("2025;1;1.234\n2025;1;0,5", {}, 1234),
        ("2025;1,5;1.234", {}, 1234),
        ("2025;1,5;1.234\n2025;1;0.5", {}, 1.234),
        ("2025;1;1.234", {"dezimal": ","}, 1234),
        ("2025;1;1.234", {"dezimal": "."}, 1.234),
    ],
)
def test_the_column_decides_then_the_file(read, rows, source, value):
    assert read(f"jahr;bestand;schaden\n{rows}\n", **source).schaden[0] == value


@pytest.mark.parametrize(
    ("rows", "source", "message"),
    [
        (
            "2025;40;1;1.234",
            {},
            r"daten.csv, row 2, column 'schaden': found '1.234', which may be 1.234 or 1234.*dezimal",
        ),
        ("2025;40;1;0.025", {"dezimal": ","}, "found '0.025', but the column has a decimal comma"),
        ("2025;40;1;1,5\n2025;41;1;2.5", {}, "row 3.*row 2 has '1,5'"),
        *(
            (f"2025;40;1;{cell}", {}, "row 2, column 'schaden'")
            for cell in ("inf", "1,2,3", "12 34", "1_000", "--5", "3. Mrz")
        ),
        ("2025;40;-1;5", {}, "column 'bestand': found '-1'"),
        ("2025;40;0;5", {}, "Claims need exposure"),
        ("2025;40;1;", {}, "column 'schaden': the cell is empty"),
        ("2025;40;1;5\n2025", {}, "row 3"),
        ("2025;40;1;5\nzwanzig;41;1;5", {}, "row 3, column 'jahr'"),
        ("2025;40;1;5\nkaputt\n2025;41;1;5", {}, "row 3"),
        ("2025;40,5;1;5", {}, "whole number"),
        ("2025;20;1;5", {}, "found 20, an age that the row's unit does not have"),
        ("2023;40;1;5\n2025;40;1;5", {}, "the year 2024 is missing"),
        ("2025;40;1;5;7", {}, "beyond the last column"),
        ('2025;40;1;"5\n2025;41;1;5', {}, "a quote opens"),
        ("", {}, "no row of data"),
        ("2025;40;1;5", {"filter": {"jahr": "2052"}}, "no row has the filter's value '2052'"),
        ("2025;40;1;5", {"spalten": {"risikozuschlg": "x"}}, "Did you mean 'risikozuschlag'"),
    ],
)
def test_refused(read, rows, source, message):
    with pytest.raises(InputError, match=message):
        read(f"jahr;alter;bestand;schaden\n{rows}\n", request={"required": ("alter",)}, **source)


def test_the_first_twenty_faults_and_their_count(read):
    with pytest.raises(InputError) as error:
        read("jahr;alter;bestand;schaden\n" + "2025;40;-1;1\n2025;40;1;x\n2025;40;0;1\n" * 10)
    first, *lines = str(error.value).splitlines()
    assert "30 faults" in first
    assert [line.split(", ")[1] for line in lines] == [f"row {n}" for n in range(2, 22)]


def test_what_is_left_out_or_allowed_is_counted(read):
    rows = "A;2025;40;1;-5;\nA;2025;104;1;5;1\nB;2025;40;1;5;0\nA;Summe;;2;0;\n"
    frame = read(f"tarif;jahr;alter;bestand;schaden;risikozuschlag\n{rows}Stand: heute\n", filter={"Tarif": "a"})
    assert frame.alter.tolist() == [40, 100]
    assert frame.attrs == {
        "rows left out by the filter": 1,
        "totals rows left out": 1,
        "remarks and footnotes left out": 1,
        "empty cells in risikozuschlag read as 0": 1,
        "rows with negative claims (recoveries)": 1,
        "rows above the last age, valued at it": 1,
    }


def test_units_by_name_age_or_sex(read):
    units = {
        "kinder": {"alter": [0, 20], "risikobeitrag": True},
        "maenner": {"alter": [21, 60]},
        "frauen": {"alter": [21, 60]},
    }
    head = "jahr;bestand;schaden;alter"
    assert read(f"{head};Einheit\n2025;1;1;30; MÄNNER\n", units=units).einheit.tolist() == ["maenner"]
    assert read(f"{head};geschlecht\n2025;1;1;5;m\n2025;1;1;30;w\n", units=units).einheit.tolist() == [
        "kinder",
        "frauen",
    ]
    for rows, message in [
        ("\n2025;1;1;30", "several units"),
        (";einheit\n2025;1;1;30;fraun", "Did you mean 'frauen'"),
        (";einheit\n2025;1;1;61;frauen", "found 61"),
    ]:
        with pytest.raises(InputError, match=message):
            read(head + rows, units=units)


def test_a_unit_named_gesamt_is_no_total(read):
    assert len(read("einheit;jahr;bestand;schaden\ngesamt;2025;1;1\nSumme;2025;1;1\n", units=None)) == 1


@pytest.mark.parametrize(
    ("rows", "claims"),
    [
        ("Nord;m;1;5\nSüd;m;2;6\nGesamt;m;3;11", [5, 6]),
        ("Nord;m;1;5\nZwischensumme;m;1;5\nSüd;m;2;6\nZwischensumme;m;2;6\nSumme;m;3;11", [5, 6]),
        ("Nord;m;1;5\nNord;w;2;6\nNord;Insgesamt;3;11\nTotal;m;1;5\nTotal;w;2;6\nTotal;Insgesamt;3;11", [5, 6]),
        ("Gesamt;m;1;5\nGesamt;w;2;6", [5, 6]),
        ("Kompakt;m;1;5\nKompakt Total;m;2;6", [5, 6]),
        ("Nord;m;1;5\nNord;alle;2;6", [5, 6]),
    ],
)
def test_a_complete_row_is_a_total_if_it_is_the_sum_of_the_others(read, rows, claims):
    lines = "".join(f"2025;{line}\n" for line in rows.splitlines())
    frame = read(f"jahr;gruppe;geschlecht;bestand;schaden\n{lines}", units=None)
    assert frame.schaden.tolist() == claims
    assert frame.attrs.get("totals rows left out", 0) == len(rows.splitlines()) - len(claims)


def test_a_tariff_named_total_is_never_dropped(read):
    content = "jahr;tarif;bestand;schaden\n2025;Basis;1;5\n2025;Total;7;50\n"
    with pytest.raises(InputError, match=r"row 3, column 'tarif': found 'Total', but .* not the sum"):
        read(content, request={"features": ("tarif",)})
    assert read(content, filter={"tarif": ["Basis", "Total"]}).schaden.tolist() == [5, 50]
    contracts = "tarif;vertrag;geburtsjahr;monatsbeitrag\nBasis;1;1980;5\nTotal;2;1980;5\nTotal;;;10\n"
    assert read(contracts, "vertraege").vertrag.tolist() == ["1", "2"]


@pytest.mark.parametrize(
    ("content", "source", "message"),
    [
        ("Beträge in Tsd. €\n" + CLEAN, {}, "row 1: found 'Beträge in Tsd. €', but no column's title"),
        (CLEAN + "* Angaben in Mio. CHF\n", {}, "row 4: .*no column's title has that unit"),
        (CLEAN.replace("schaden", "Schäden (Anzahl)"), {}, "not that of schaden"),
        (CLEAN.replace("bestand", "Bestand in €"), {}, "not that of bestand"),
        (CLEAN.replace("bestand", "Bestand (Monate)"), {}, "no column 'bestand'"),
        (CLEAN.replace("schaden", "schaden;Risikozuschlag %"), {}, "not that of risikozuschlag"),
        (CLEAN.replace("schaden", "Kosten;Erstattung"), {}, "several columns fit"),
        *((CLEAN.replace(";41;", f";{age};"), {}, f"row 3.*found '{age}'") for age in ("NA", "4,5", "-3", "01. Mai")),
        *((f"jahr;bestand;schaden;stand\n2025;1;1.234;{code}\n", {}, "dezimal") for code in ("12.2025", "1.1")),
        ("t;jahr;bestand;schaden\nA;2025;1;1\n;2025;1;1\nB;2025;1;1\n", {"filter": {"t": "A"}}, "row 3.*pivot table"),
    ],
)
def test_what_could_be_misread_is_refused(read, content, source, message):
    with pytest.raises(InputError, match=message):
        read(content, **source)


def test_a_filter_on_a_column_of_marks(read):
    content = "wahl;jahr;bestand;schaden\nx;2025;1;1\n;2025;1;2\nx;2025;1;3\n"
    assert read(content, filter={"wahl": "x"}).schaden.tolist() == [1, 3]


def test_single_claims_may_count_the_years_of_a_study(read):
    assert read("studienjahr;alter;schaden\n1;40;0\n2;41;5\n", "einzelschaeden").jahr.tolist() == [1, 2]
    with pytest.raises(InputError, match="found 24, which is no year"):
        read("jahr;alter;schaden\n24;40;0\n", "einzelschaeden")


def test_a_list_of_files(tmp_path):
    def read(*names):
        return read_data(read_tariff(write_tariff(tmp_path, daten={"statistik": list(names)})), Request("statistik"))

    for name, text in {"a": CLEAN, "kopie": CLEAN, "b": "schaden,bestand,alter,jahr\n7.5,1,41,2025\n"}.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    rows = read("a", "b")
    assert rows.of(None).schaden.tolist() == [1234.56, 2000, 7.5]
    assert [(note.english, n) for note, n in rows.readings[1].counts] == [
        ("rows that repeat a class and are added up", 1)
    ]
    with pytest.raises(InputError, match="would count twice"):
        read("a", "kopie")


def test_odd_types_in_parquet_and_dataframes(tmp_path):
    frame = pd.DataFrame(
        {
            "key": [Decimal("12345678901234567891")],
            "amount": [Decimal("1.234")],
            "day": [pd.Timestamp("1980-01-01", tz="Europe/Berlin")],
            "span": pd.to_timedelta([1], "D"),
            "period": pd.period_range("2020", periods=1, freq="Y"),
            "list": [[1, 2]],
        }
    )
    frame.to_parquet(tmp_path / "t.parquet")
    for table in (frame.set_index("key", drop=False), tmp_path / "t.parquet"):
        columns = [Column("key", "key"), Column("amount"), Column("day", "date")]
        assert read_table(Source(table), columns).frame.row(0)[:3] == (
            "12345678901234567891",
            1.234,
            datetime.date(1980, 1, 1),
        )
        for name in ("span", "list"):
            with pytest.raises(InputError, match=f"row 1, column '{name}': found"):
                read_table(Source(table), [*columns, Column(name, blank="zero")]).faults().raise_any()


def test_bands_as_features(read):
    content = "jahr;alter;bestand;schaden\n2025;19-25;1;1\n2025;91+;1;1\n2025;Total;2;2\n"
    assert read(content, request={"features": ("alter",)}).alter.tolist() == ["19-25", "91+"]


def test_children_move_up_in_an_adjustment_only(read):
    units = {"kinder": {"alter": [0, 20], "risikobeitrag": True}, "erwachsene": {"alter": [21, 100]}}
    content = "vertrag;geburtsjahr;monatsbeitrag;einheit\na;2004;100;kinder\nb;2005;100;kinder\n"
    frame = read(content, "vertraege", units=units, request={"previous_year": 2024})
    assert (frame.einheit.tolist(), frame.einheit_bisher.tolist()) == (["erwachsene", "kinder"], ["kinder", "kinder"])
    assert frame.attrs == {"people who move up to the next unit": 1}
    with pytest.raises(InputError, match=r"found 2004 \(age 21\)"):
        read(content, "vertraege", units=units)


CONTRACTS = ["Vertragsnummer", "Geburtsdatum", "Monatsbeitrag", "Beginn"]


@pytest.mark.parametrize(
    "content",
    [
        ";".join(CONTRACTS) + "\n007;31.12.1980;100;01.02.2020\n7;1990-01-01;100;2020-02-01\n",
        ";".join(CONTRACTS) + '\n="007";1980;100;01.02.2020\n="7";1990;100;01.02.2020\nStand;01.02.2026\n',
        xlsx(CONTRACTS, ["007", datetime.date(1980, 12, 31), 100, datetime.date(2020, 2, 1)], [7, 1990, 100, 43862]),
        xlsx(CONTRACTS, [7, 29586, 100, "1.2.2020"], [7, "01.01.1990", 100, "20200201"], formats={"A2": "000"}),
    ],
)
def test_keys_and_dates(read, content):
    frame = read(content, "vertraege")
    assert (frame.vertrag.tolist(), frame.geburtsjahr.tolist()) == (["007", "7"], [1980, 1990])
    assert set(frame.beginn) == {pd.Timestamp(2020, 2, 1)}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a;1980;1;2020-01-01\na;1981;1;2020-01-01", "row 3.*'a' is repeated; it also stands in row 2"),
        ("a;1980;1;01/02/2020", "Enter a date as"),
        ("a;01.02.80;1;2020-01-01", "found '01.02.80'"),
        (";1980;1;2020-01-01", "the cell is empty"),
        ("a;1980;1;2020-01-01\nb;19800;1;2020-01-01", "row 3.*found '19800'"),
        ("AB 1;1980;1;2020-01-01\nAB 2;;;", "row 3.*the cell is empty"),
        ("12/1;;;\n12/2;1980;1;2020-01-01", "row 2.*the cell is empty"),
        ("a;1980;1;2020-01-01\n#7;1980;;", "row 3.*the cell is empty"),
        ("1;1980;1;2020-01-01\nB 2;01/02/1980;5 im Monat;", "row 3.*found '01/02/1980'"),
        ('"a;1980;1;2020-01-01\nb";1980;1;2020-01-01', "row 2: a quote opens"),
        ("1.23456789012346e+18;1980;1;2020-01-01", "Excel has shortened"),
        ("1,23457E+11;1980;1;2020-01-01", "Excel has shortened"),
    ],
)
def test_contracts_refused(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(";".join(CONTRACTS) + f"\n{rows}\n", "vertraege")


def placeholders(file):
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet("Sheet")
        sheet.write_row(0, 0, [*HEADER, "risikozuschlag"])
        sheet.write_row(1, 0, [*ROWS[0], "=1+1"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            xlsx([*HEADER, "risikozuschlag"], [*ROWS[0], "=1+1"]),
            "sheet 'Sheet', row 2, column 'risikozuschlag'.*without a stored",
        ),
        (placeholders, "without a stored value"),
        (xlsx([*HEADER, "risikozuschlag"], [*ROWS[0], "#DIV/0!"]), "the error #DIV/0!"),
        (xlsx(HEADER, *ROWS, more={"Alt": [HEADER, *ROWS]}), "Name one as blatt"),
        (lambda file: xls(file, ("#DIV/0!",)), "row 3, column 'risikozuschlag': found an error value"),
        (ods, "no xlsx workbook"),
        (b"PK\x03\x04 cut off", "cannot be read as a workbook"),
        (b"\xd0\xcf\x11\xe0 cut off", "cannot be read as a workbook"),
        (b"PAR1 cut off", "cannot be read as Parquet"),
        (bytes(range(256)), "not a text file"),
        ("Schäden\n\n".encode() + "Männer".encode("cp1252"), "line 3: a character is not in UTF-8"),
        (b"", "empty"),
    ],
)
def test_files_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, name="daten.xlsx")


def test_limits_of_a_workbook(read, monkeypatch):
    def far_cell(file):
        book = openpyxl.Workbook()
        book.active["A1"], book.active["XFD1048576"] = 1, 1
        book.save(file)

    with pytest.raises(InputError, match="over the limit"):
        read(far_cell, name="daten.xlsx")
    formatted = xlsx([*HEADER, *[None] * 50, "Notiz"], *ROWS, formats={"A1048576": "0.0"})
    assert len(read(formatted, name="daten.xlsx")) == 2
    monkeypatch.setattr(workbook, "MAX_UNPACKED", 10_000)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 20_000)
    with pytest.raises(InputError, match="unpacks to more"):
        read(packed.getvalue(), name="daten.xlsx")


@pytest.mark.parametrize(
    ("content", "source"),
    [
        ("x;q\n23;0,3\n22;0,2\n21;0,1\n", {}),
        ("21;0,1\n22;0,2\n23;0,3\n", {}),
        ("Age;A_x;a_x\n21;0,9;0,1\n22;0,9;0,2\n23;0,9;0,3\n", {"spalte": "a_x"}),
        ("Alter;q(x) in ‰;qy\n21;100;1\n22;200;1\n23;300;1\n", {"spalte": "qx"}),
        ("Lj;a;b\n21;0;0,1\n22;0;0,2\n23;0;0,3\n", {"alter": "Lj", "spalte": 3}),
        (
            "Titel\n;männlich;\n;Ziffer;Ziffer\n21 Jahre;0,1;e\n22 Jahre;0,2;e\n23 Jahre;0,3;e\n____\n© 2025\n",
            {"spalte": 2},
        ),
        (
            "Alter;Tafel;Wert\n20;01_KKV_amb_N_M_0-100;NA\n"
            + "".join(f"2{n};01_KKV_amb_N_M_0-100;0,{n}\n2{n};01_KKV_amb_N_F_0-100;0,9\n" for n in (1, 2, 3)),
            {"spalte": "wert", "filter": {"tafel": "01_KKV_amb_N_M_0-100"}},
        ),
    ],
)
def test_age_series(series, content, source):
    assert series(content, **source) == [0.1, 0.2, 0.3]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        *((each, "100") for each in ("1000 qx", "qx*1000", "qx je 1.000", "qx (‰) Männer", "‰", "qx\n;in ‰")),
        *((each, "10") for each in ("Storno % p.a.", "w 2026 in Prozent", "w_prozent", "w in %¹")),
        *((each, "0,1") for each in ("SB 1000", "SB 1.000 €", "k_1000", "Beihilfe 30 %", "KT€", "q (2024)")),
        ("qx je 100.000", "10000"),
        ("K in 1.000 €", "0,0001"),
    ],
)
def test_a_unit_in_a_title_scales_and_a_name_does_not(series, title, cell):
    assert series(f"x;{title}\n21;{cell}\n", last=21) == [0.1]


def test_a_title_above_per_cent_signs(series):
    assert series("Storno in %\nx;w\n21;10 %\n", last=21) == [0.1]


def test_a_percent_format_under_a_percent_header_is_scaled_once(series, tmp_path):
    xlsx(["alter", "q in %"], [21, 0.1], [22, 20], [23, "30 %"], formats={"B2": "0.0%"})(tmp_path / "q.xlsx")
    assert series(datei="q.xlsx") == [0.1, 0.2, 0.3]


@pytest.mark.parametrize(
    ("content", "source", "message"),
    [
        ("x;q\n21;0,1\n23;0,3\n", {}, "row 3, column 'x': age 22 is missing"),
        ("x;q\n21;0,1\n22;\n23;0,3\n", {}, "row 3, column 'q': the cell for age 22 is empty"),
        ("x;q\n21;0,1\n22;0,2\n", {}, r"q\.csv.*no value for age 23"),
        ("x;q\n21;0,1\n22;0,2\n22;0,2\n23;0,3\n", {}, "age 22 is repeated"),
        ("x;q\n21;0,1\n22;1,2\n23;0,3\n", {}, "found '1,2'. Enter a number from 0 to 1"),
        ("x;qx;qy\n21;0,1;0,1\n", {}, "several columns fit"),
        ("x;A_x;a_x\n21;0,1;0,1\n", {"spalte": "ax"}, "several columns fit"),
        ("x;SB 500;SB 1000\n21;0,1;0,1\n", {"spalte": "SB"}, "no column 'SB'"),
        ("x;k_1.5;A_x+1\n21;0,1;0,1\n", {"spalte": "k_15"}, "no column 'k_15'"),
        ("x;k_1.5;A_x+1\n21;0,1;0,1\n", {"spalte": "A_x-1"}, "no column 'A_x-1'"),
        ("x;;Notiz\n21;0,1;1\n", {}, "several columns fit"),
        ("Nr;Lj;q\n21;31;0,1\n", {"spalte": 3}, "no column 'alter'"),
        ("x;qx;qy\n21;0,1;0,1\n", {"spalte": "qxx"}, "Did you mean 'qx'"),
    ],
)
def test_age_series_refused(series, content, source, message):
    with pytest.raises(InputError, match=message):
        series(content, **source)


@settings(max_examples=60)
@given(
    amounts=st.lists(st.decimals(-(10**7), 10**7, places=3), min_size=1, max_size=40),
    marks=st.sampled_from([(",", "."), (",", ""), (",", " "), (".", ","), (".", "'"), (".", "’"), (".", "")]),
    dress=st.sampled_from(["{}", "{} €", "CHF {}"]),
    separator=st.sampled_from(";,\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    trailing_minus=st.booleans(),
    in_pieces=st.booleans(),
)
def test_tables_in_drawn_conventions_read_back_equal(
    tmp_path_factory, amounts, marks, dress, separator, encoding, ending, trailing_minus, in_pieces
):
    def written(amount):
        digits = f"{abs(amount):,f}".translate({ord("."): marks[0], ord(","): marks[1]})
        text = dress.format(digits if amount >= 0 else f"{digits}-" if trailing_minus else f"-{digits}")
        return f'"{text}"' if separator in text else text

    amounts = [*amounts, Decimal("0.5")]  # the evidence may come as late as the last row
    lines = [
        f"Schlüssel{separator}Betrag",
        *(f"{n:03}{separator}{written(a)}" for n, a in enumerate(amounts)),
        "* Ende",
    ]
    file = tmp_path_factory.mktemp("t") / "t.csv"
    file.write_bytes(ending.join(lines).encode(encoding))
    with pytest.MonkeyPatch.context() as patch:
        if in_pieces:
            patch.setattr(delimited, "_FIRST", 70)
            patch.setattr(delimited, "_BULK", 90)
        table = read_table(Source(file), [Column("schluessel", "key"), Column("betrag")])
    table.faults().raise_any()
    assert table.frame.rows() == [(f"{n:03}", float(a), n + 2) for n, a in enumerate(amounts)]


@pytest.mark.parametrize(("mark", "odd", "value"), [(",", "1.234", 1234), (".", "1,234", 1234), (",", "1,234", 1.234)])
def test_an_odd_cell_deep_in_a_large_file(read, monkeypatch, mark, odd, value):
    monkeypatch.setattr(delimited, "_FIRST", 100)
    monkeypatch.setattr(delimited, "_BULK", 200)
    rows = f"2025;1;2{mark}5\n" * 100
    dated = f"jahr;bestand;schaden;stand\n{rows}2025;1;{odd}\n{rows}".replace("5\n", "5;01.02.2026\n")
    assert read(dated).schaden[100] == value
    assert (
        read(f"jahr;bestand;schaden\n{rows}2025;1;{odd}\n\n{rows}").schaden.tolist()
        == [2.5] * 100 + [value] + [2.5] * 100
    )
    for wrong in ("2.5" if mark == "," else "2,5", "nan", "inf", "", "1;1"):
        with pytest.raises(InputError, match=r"row 102\b"):
            read(f"jahr;bestand;schaden\n{rows}2025;1;{wrong}\n{rows}")


@pytest.mark.parametrize("before", range(12, 23))
def test_a_remark_is_treated_alike_wherever_a_piece_ends(read, monkeypatch, before):
    monkeypatch.setattr(delimited, "_FIRST", 100)
    monkeypatch.setattr(delimited, "_BULK", 100)
    rows = "jahr;bestand;schaden\n" + "2025;1;2,5\n" * before + "* vorläufig\n"
    assert len(read(rows + ";;\n" * 100 + "Quelle: eigene\n")) == before
    with pytest.raises(InputError, match=rf"row {before + 2}\b"):
        read(rows + "2025;1;2,5\n" * 20)


@pytest.mark.skipif(not SHARED.exists(), reason="the real files are not part of the project")
def test_real_files_as_published(series, read):
    data = SHARED / "data"
    tables = dict.fromkeys((data / "pkv-sterbetafel").iterdir(), "qx")
    tables |= {data / "destatis" / "Sterbetafel2022-2024.csv": 2, data / "dav" / "rechnungsgrundlagen_M.csv": "q_x"}
    for file, column in tables.items():
        q = series(datei=str(file), spalte=column, last=100)
        assert 0.0001 < q[0] < 0.001 < q[45] < 0.03 < q[79] < 0.7, file
    assert len(read((data / "rand-hie.csv").read_bytes(), "einzelschaeden", units=None)) == 20_190
    for name in ("vektis-national.csv", "vektis-gemeinden.csv"):
        frame = read(
            (data / name).read_bytes(), units=None, request={"costs": ("facharzt",), "features": ("altersklasse",)}
        )
        assert frame.schaden.tolist() == pytest.approx(pd.read_csv(data / name).facharzt.tolist())
