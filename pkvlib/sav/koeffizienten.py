"""The coefficients β of section 6(3) of the SAV's report, in contrasts that a reader can follow."""

import numpy as np
import pandas as pd

from pkvlib.sav.design import Design, Term
from pkvlib.sav.glm import Array, Modell, gram

BASIS = "Basis"


def koeffizienten(modell: Modell, dispersion: Array) -> pd.DataFrame:
    """The intercept, and each level's effect against the first value of its features (treatment contrasts).

    The coefficients that belong to a cell add up to its η. A level that needs none has 0, and no standard error.
    The standard errors rest on each cell's `dispersion`. With the log link, `faktor` is e^β.
    """
    from scipy.sparse import csr_array, hstack

    levels = {term: known.sort_values() for term, known in modell.design.levels.items()}
    stufen = [(term, each if len(term) > 1 else (each,)) for term, known in levels.items() for each in known]
    erste = {term[0]: known[0] for term, known in levels.items() if len(term) == 1}

    def referenz(term: Term, werte: tuple[object, ...]) -> bool:
        return any(erste[name] == wert for name, wert in zip(term, werte, strict=True))

    dummies = Design(levels, np.arange(len(stufen)), np.zeros(len(stufen))).matrix(modell.zellen)
    Z = hstack([csr_array(np.ones((len(modell.y), 1))), dummies], format="csr")
    reihenfolge = np.argsort([False, *(referenz(*each) for each in stufen)], kind="stable")
    spalten = reihenfolge[_unabhaengig((Z.T @ Z).toarray()[np.ix_(reihenfolge, reihenfolge)])]

    Z, W = Z[:, spalten], modell.information
    inverse = np.linalg.inv(gram(Z, W))
    beta, fehler = np.zeros(len(reihenfolge)), np.full(len(reihenfolge), np.nan)
    beta[spalten] = inverse @ (Z.T @ (W * (modell.X @ modell.beta)))
    fehler[spalten] = np.sqrt(np.abs((inverse @ gram(Z, W * dispersion) * inverse).sum(axis=1)))

    namen = [(" × ".join(term), " × ".join(map(str, werte))) for term, werte in stufen]
    index = pd.MultiIndex.from_tuples([(BASIS, "alle"), *namen], names=["term", "auspraegung"])
    tabelle = pd.DataFrame({"koeffizient": beta, "standardfehler": fehler}, index)
    return tabelle.assign(faktor=np.exp(beta)) if modell.link == "log" else tabelle


def _unabhaengig(produkte: Array) -> list[int]:
    """The columns that those before them do not span, by Cholesky's decomposition of their scalar products."""
    L, spalten = np.zeros_like(produkte), []
    for n in range(len(produkte)):
        rest = produkte[n:, n] - L[n:, :n] @ L[n, :n]
        if rest[0] > 1e-8 * produkte[n, n]:
            L[n:, n] = rest / np.sqrt(rest[0])
            spalten.append(n)
    return spalten
