"""An actuarial workbook for private health insurance.

>>> import pkvlib as pkv
>>> tarif = pkv.read_tariff("data/komfort/tarif.yaml")
>>> pkv.Praemien(tarif, einheit="kinder").berechne().praemien.monatsbeitrag.loc[0].item()  # (1640 + 129)/0.946/12
155.83

Each method is a class with the name of its notebook in CamelCase. All is imported when it is first used.
"""

import sys as _sys
from importlib import import_module as _import
from typing import TYPE_CHECKING as _TYPE_CHECKING

from pkvlib._released import RemovedModules as _RemovedModules
from pkvlib.errors import InputError as InputError

__version__ = "1.0.0"

_sys.meta_path.append(_RemovedModules)
_READERS = ("read_table", "read_tariff")

if _TYPE_CHECKING:  # for editors and type checkers; a method works without its line here
    from pkvlib.inputs import read_table as read_table
    from pkvlib.inputs import read_tariff as read_tariff
    from pkvlib.methods.alterungsrueckstellung import Alterungsrueckstellung as Alterungsrueckstellung
    from pkvlib.methods.ausloesender_faktor import AusloesenderFaktor as AusloesenderFaktor
    from pkvlib.methods.ausscheideordnung import Ausscheideordnung as Ausscheideordnung
    from pkvlib.methods.beitragsanpassung import Beitragsanpassung as Beitragsanpassung
    from pkvlib.methods.beitragsrueckerstattung import Beitragsrueckerstattung as Beitragsrueckerstattung
    from pkvlib.methods.bestandsmeldung import Bestandsmeldung as Bestandsmeldung
    from pkvlib.methods.fallendes_profil import FallendesProfil as FallendesProfil
    from pkvlib.methods.kopfschaeden import Kopfschaeden as Kopfschaeden
    from pkvlib.methods.mindestbestand import Mindestbestand as Mindestbestand
    from pkvlib.methods.praemien import Praemien as Praemien
    from pkvlib.methods.tarifgemeinschaft import Tarifgemeinschaft as Tarifgemeinschaft
    from pkvlib.methods.tarifwechsel import Tarifwechsel as Tarifwechsel
    from pkvlib.methods.teuerung_glm import TeuerungGlm as TeuerungGlm
    from pkvlib.methods.teuerung_praemie import TeuerungPraemie as TeuerungPraemie
    from pkvlib.methods.teuerung_praktiker import TeuerungPraktiker as TeuerungPraktiker
    from pkvlib.methods.ueberschuss import Ueberschuss as Ueberschuss
    from pkvlib.methods.uebertragungswert import Uebertragungswert as Uebertragungswert


def __getattr__(name: str) -> object:
    if name in _READERS:
        return getattr(_import("pkvlib.inputs"), name)
    if name[:1].isupper() and (module := _import("pkvlib.methods").by_class().get(name)):
        return getattr(_import(f"pkvlib.methods.{module}"), name)
    raise AttributeError(f"module 'pkvlib' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*_import("pkvlib.methods").by_class(), "InputError", *_READERS, "__version__"]
