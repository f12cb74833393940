"""The bound document."""

import re

import pytest
from support import OPENING, write_notebook, write_tariff

import pkvlib
from pkvlib.model import InputError
from pkvlib.wording.numbers import Formats
from pkvlib.workspace import sha256

NAME = 'Zahn #1 <Plus> & 100% $x_1$ *neu* @home "a" \\b `c` [d] <script>alert(1)</script>'
TWO_UNITS = {"a": {"alter": [0, 20]}, "b": {"alter": [21, 100]}}


def test_number_formats():
    de, ch = Formats("EUR"), Formats("CHF")
    assert [de.money(1234.5), ch.money(1234.5), de.percent(0.025), de.number(-0.001, 2)] == [
        "1.234,50\u00a0€",
        "CHF\u00a01'234.50",
        "2,5\u00a0%",
        "0,00",
    ]
    with pytest.raises(ValueError, match="cannot stand in a report"):
        de.number(float("nan"))


def test_users_text_stays_text(run, tmp_path, browse):
    cell = """import pandas as pd
name = chapter.tariff.name
report.say(name)
report.formula(r"\\frac{<name>}{2}", name=name)
report.table(name, pd.DataFrame({name: [name]}))
report.lines(name, pd.DataFrame({name: [1, 2]}), x=name, y="y")
report.record("texte", pd.DataFrame({"=a": ["=1+1", "@x", "-1", "007"]}))"""
    write_notebook(tmp_path, "eigen", OPENING, cell)
    done = run(write_tariff(tmp_path, name=NAME, unternehmen="保险 🙂", berichte={"eigen": {"kommentar": NAME}}))
    assert NAME in done.pages[0]
    assert "[U+4FDD]" in done.pages[0]
    assert "".join(done.pages[3].split()).count(NAME.replace(" ", "")) >= 7
    assert (done.path / "ergebnisse/eigen/gesamt/texte.csv").read_bytes() == b"'=a\n'=1+1\n'@x\n-1\n007\n"

    def check(page):
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((done.path / "bericht.html").as_uri())
        assert page.locator("script").count() == 0
        assert page.inner_text("body").count(NAME) == 7
        assert [url for url in requests if not url.startswith("data:")] == [page.url]
        assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True, True]

    browse(check)


def test_no_row_or_column_is_cut(run, tmp_path):
    frame = "pd.DataFrame({f'spalte{c}': [1000000 + 1000 * c + r for r in range(70)] for c in range(14)})"
    write_notebook(tmp_path, "eigen", f"import pandas as pd\n{frame}")
    done = run(write_tariff(tmp_path, berichte={"eigen": None}))
    wanted = {f"1.{c:03}.{r:03}" for c in range(14) for r in range(70)}
    assert wanted <= set(" ".join(done.pages).split())
    assert wanted <= set(done.text.split())
    assert "Fortsetzung" in " ".join(done.pages)


def test_explanation_once_then_each_unit_and_no_code(run, tmp_path):
    write_notebook(
        tmp_path,
        "eigen",
        "md:# Eigenes Kapitel\n\nErklärung mit $A \\cap B \\otimes 2{,}5$.\n\n"
        "\\begin{align}x&=1\\tag{7}\\end{align}\n\n- Punkt",
        OPENING,
        "geheim = 1\nprint('Ausgabe', einheit)",
        "import matplotlib.pyplot as plt\nplt.plot([1, 2]);",
    )
    done = run(write_tariff(tmp_path, einheiten=TWO_UNITS, berichte={"eigen": None}))
    for text in (done.text, " ".join(done.pages)):
        assert re.search(r"Erklärung.*\(7\).*Punkt.*Ausgabe a.*Abbildung 1.*Ausgabe b.*Abbildung 2", text)
        assert text.count("Erklärung") == 1
        assert "geheim" not in text
        assert f"pkvlib {pkvlib.__version__}" in text
        assert sha256(tmp_path / "tarif.yaml")[:32] in text
    assert b"pdfaid:part>2<" in (done.path / "bericht.pdf").read_bytes()


def test_a_unit_passed_over_is_named(run, tmp_path):
    write_notebook(
        tmp_path, "eigen", OPENING, "if einheit == 'a':\n    report.skip('Gilt nicht.')", "report.kennzahlen(x=1)"
    )
    done = run(write_tariff(tmp_path, einheiten=TWO_UNITS, berichte={"eigen": None}))
    assert "A: Gilt nicht." in done.text
    assert [each.name for each in (done.path / "ergebnisse" / "eigen").iterdir()] == ["b"]


def test_a_broken_formula_fails_the_run(run, tmp_path):
    write_notebook(tmp_path, "eigen", "md:$\\gibtsnicht{x}$")
    with pytest.raises(InputError, match="gibtsnicht"):
        run(write_tariff(tmp_path, berichte={"eigen": None}))
    assert not (tmp_path / "out").exists()
