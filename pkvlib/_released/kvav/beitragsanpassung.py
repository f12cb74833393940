"""The risk surcharge no longer follows the relief that a contract's own funds buy."""

from pkvlib.kvav.beitragsanpassung import neuer_risikozuschlag
from pkvlib.kvav.bestand import Bestand, Columns

__all__ = ["risikozuschlag"]


def risikozuschlag(v: Bestand) -> Columns:
    return {"risikozuschlag_neu": neuer_risikozuschlag(v, v.monatsbeitrag_limitiert)}
