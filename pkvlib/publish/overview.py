"""One page and one spreadsheet over the whole archive: a row for each unit of each tariff's last run."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote

from pkvlib.publish import archive
from pkvlib.publish.failures import CAUSE, open_failures
from pkvlib.publish.pages import render
from pkvlib.spreadsheets import Link, write_tables

PAGE, SHEET = "uebersicht.html", "uebersicht.xlsx"


@dataclass(frozen=True)
class Row:
    tarif: str
    name: str = ""
    einheit: str = ""
    zeitpunkt: str = ""
    stand: str = "fertig"
    values: dict[str, dict[str, Any]] = field(default_factory=dict)  # what the notebooks marked for the overview
    verletzt: list[str] = field(default_factory=list)
    hinweise: int | None = None
    ungeprueft: int | None = None
    fehler: str = ""
    links: list[Link] = field(default_factory=list)
    earlier: list[Link] = field(default_factory=list)


def write_overview(out: Path) -> Path:
    """Each file is replaced in one step. If another run finishes meanwhile, both are written again."""
    written = None
    with archive.building_site(out) as site:
        while written != (rows := sorted(_rows(out), key=lambda row: row.tarif.casefold())):
            fullest_first = sorted(rows, key=lambda row: -len(row.values))  # its chapters give the columns' order
            labels = list(dict.fromkeys(label for row in fullest_first for label in row.values))
            (site / PAGE).write_bytes(render("uebersicht.html.j2", rows=rows, labels=labels, sheet=SHEET).encode())
            write_tables(site / SHEET, _sheets(rows, labels))
            for name in (PAGE, SHEET):
                (site / name).replace(out / name)
            written = rows
    return out / PAGE


def _link(out: Path, file: Path, text: str) -> Link:
    return Link(text, quote(file.relative_to(out).as_posix()))


def _time(iso: str) -> str:
    return f"{datetime.fromisoformat(iso):%Y-%m-%d %H:%M}"


def _rows(out: Path) -> Iterator[Row]:
    latest = archive.latest_runs(out)
    for failure in open_failures(out, filter(None, latest.values())):
        kept = [*failure["ordner"].glob("*.ipynb"), failure["ordner"] / CAUSE][0]
        yield Row(
            failure["tarif"] or Path(failure["tarifdatei"]).name,
            zeitpunkt=_time(failure["zeitpunkt"]),
            stand="fehlgeschlagen",
            fehler=failure["fehler"],
            links=[_link(out, kept, "Fehler")],
        )
    for run, manifest in latest.items():
        earlier = [_link(out, each / "bericht.html", each.name) for each in archive.runs(run.parent)[-2::-1]]
        try:
            yield from list(_units(out, run, manifest or {}, earlier))
        except (OSError, ValueError, KeyError, TypeError):
            yield Row(
                run.parent.name, stand="beschädigt", fehler=f"Der Lauf {run.name} ist nicht lesbar.", earlier=earlier
            )


def _units(out: Path, run: Path, manifest: archive.Manifest, earlier: list[Link]) -> Iterator[Row]:
    findings = json.loads((run / "befunde.json").read_bytes())
    for unit in dict.fromkeys(each["einheit"] for each in manifest["kapitel"]):
        values: dict[str, dict[str, Any]] = {}
        for chapter in (each for each in manifest["kapitel"] if each["einheit"] == unit):
            for label, value in chapter["uebersicht"].items():
                values[f"{label} ({chapter['kapitel']})" if label in values else label] = value
        own = [each for each in findings if each["einheit"] == unit]
        counts = Counter(each["status"] for each in own)
        yield Row(
            manifest["tarif"],
            manifest["name"],
            unit,
            _time(manifest["zeitpunkt"]),
            f"nur {', '.join(manifest['nur'])}" if manifest["nur"] else "fertig",
            values,
            list(dict.fromkeys(each["regel"] for each in own if each["status"] == "verletzt")),
            counts["hinweis"],
            counts["nicht_geprueft"],
            links=[_link(out, run / "bericht.html", "HTML"), _link(out, run / "bericht.pdf", "PDF")],
            earlier=earlier,
        )


def _sheets(rows: list[Row], labels: list[str]) -> dict[str, list[list[Any]]]:
    header = [
        "Tarif",
        "Name",
        "Einheit",
        "Stand",
        "Lauf (UTC)",
        *labels,
        "Verletzt",
        "Hinweise",
        "Nicht geprüft",
        "Fehler",
    ]
    table: list[list[Any]] = [[*header, "Bericht", "PDF"]]
    for row in rows:
        values = [row.values.get(label, {}).get("wert") for label in labels]
        findings = ["; ".join(row.verletzt), row.hinweise, row.ungeprueft, row.fehler]
        links = [*row.links, None, None][:2]
        table.append([row.tarif, row.name, row.einheit, row.stand, row.zeitpunkt, *values, *findings, *links])
    earlier = dict.fromkeys((row.tarif, link) for row in rows for link in row.earlier)
    return {"Übersicht": table, "Frühere Läufe": [["Tarif", "Lauf"], *map(list, earlier)]}
