"""The recursion behind every present value."""

import numpy as np
import pandas as pd

from pkvlib.model.rounding import round_half_up


def present_value(payments: pd.Series | float, factors: pd.Series, places: int | None = None) -> pd.Series:
    """W_x = c_x + d_x·W_{x+1}, backwards from the last age; rounded at each step if `places` is given.

    >>> present_value(1.0, pd.Series([0.5, 0.5, 0.5])).tolist()
    [1.75, 1.5, 1.0]
    """
    if isinstance(payments, pd.Series) and not payments.index.equals(factors.index):
        payments = payments.loc[factors.index]
    c, d = np.broadcast_to(payments, len(factors)).tolist(), factors.tolist()
    values, value = [], 0.0
    for c_x, d_x in zip(reversed(c), reversed(d), strict=True):
        value = c_x + d_x * value
        value = value if places is None else float(round_half_up(value, places))
        values.append(value)
    return pd.Series(values[::-1], index=factors.index)
