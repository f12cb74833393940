"""Now split into the single steps of pkvlib.kvav.limitierung."""

from pkvlib.kvav import limitierung
from pkvlib.kvav.bestand import Bestand, Columns
from pkvlib.kvav.rechenwerte import Rechenwerte

__all__ = ["entlastung", "wirkung"]


def entlastung(v: Bestand, neu: Rechenwerte) -> Columns:
    verwendet = limitierung.verwendete_mittel(v, neu)
    entlastet = limitierung.entlastet(v, verwendet, neu)
    return {"monatsbeitrag_entlastet": entlastet, "entlastungsmittel_rest": v.entlastungsmittel - verwendet}


def wirkung(v: Bestand) -> Columns:
    summen = limitierung.summen_der_entlastung(v.neben(verwendete_mittel=0.0))
    return {name: summen[name] for name in ("anzahl_limitiert", "monatsbeitrag_limitiert", "einmalbeitrag")}
