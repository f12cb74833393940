import numpy as np
import pandas as pd
import pytest

from pkvlib.kvav.glaettung import whittaker_henderson
from pkvlib.model import InputError

AGES = np.arange(21, 81)
TRUE = pd.Series(2 + np.sin(AGES / 8), AGES)


def noisy(seed):
    rng = np.random.default_rng(seed)
    w = pd.Series(rng.uniform(10, 200, len(AGES)), AGES)
    return TRUE + rng.normal(size=len(AGES)) / np.sqrt(w), w


@pytest.mark.parametrize("ordnung", [1, 2, 3])
def test_it_solves_the_normal_equations_and_keeps_the_total(ordnung):
    y, w = noisy(1)
    result = whittaker_henderson(y, w, 30, ordnung)
    W, D = np.diag(w / w.mean()), np.diff(np.eye(len(y)), ordnung, axis=0)
    smoother = np.linalg.solve(W + 30 * D.T @ D, W)
    assert result.werte.to_numpy() == pytest.approx(smoother @ y)
    assert result.freiheitsgrade == pytest.approx(np.trace(smoother))
    assert w @ result.werte == pytest.approx(w @ y)


def test_great_strength_gives_the_weighted_regression_line():
    y, w = noisy(2)
    result = whittaker_henderson(y, w, 1e13)
    assert result.werte.to_numpy() == pytest.approx(np.polyval(np.polyfit(AGES, y, 1, w=np.sqrt(w)), AGES))
    assert result.freiheitsgrade == pytest.approx(2)


@pytest.mark.parametrize("staerke", [None, 0, 10])
def test_ages_without_weight_are_bridged_and_continued(staerke):
    y, w = pd.Series([1, np.nan, 3, 4, 99]), pd.Series([5, 0, 1, 2, 0])
    assert whittaker_henderson(y, w, staerke).werte.tolist() == pytest.approx([1, 2, 3, 4, 5])


def test_the_chosen_strength_beats_a_much_weaker_and_a_much_stronger_one():
    y, w = noisy(3)
    chosen = whittaker_henderson(y, w).staerke
    errors = [w @ (whittaker_henderson(y, w, chosen * f).werte - TRUE) ** 2 for f in (1, 1 / 100, 100)]
    assert errors[0] < min(errors[1:])
    assert whittaker_henderson(1000 * y, w / 7).staerke == chosen


def test_too_few_ages_are_refused():
    with pytest.raises(InputError, match="lower the order"):
        whittaker_henderson(pd.Series([1.0, 2.0]), pd.Series([1, 0]))
