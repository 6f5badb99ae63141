"""Zero rates from par rates, with forwards constant between the quoted tenors."""

import numpy as np

from bestimate.curves.curve import Curve
from bestimate.curves.quotes import Quotes
from bestimate.errors import InputError

_MOST_ITERATIONS = 60


def bootstrap(quotes: Quotes) -> Curve:
    """The curve, with a row at each tenor, on which every instrument is worth exactly 1."""
    if quotes.are_zero_rates:
        return Curve(quotes.maturities, quotes.rates)
    dates, flows = quotes.cash_flows()
    logs, known = np.zeros(dates.size), 0
    ends = dates.size - np.argmax(flows[:, ::-1] != 0, axis=1)  # one past each instrument's last payment
    for maturity, row, end in zip(quotes.maturities, flows, ends, strict=True):
        start, start_log = (dates[known - 1], logs[known - 1]) if known else (0.0, 0.0)
        left, spans, forward = 1 - row[:known] @ np.exp(logs[:known]), dates[known:end] - start, 0.0
        if left <= 0:
            raise InputError(
                f"the quote at {maturity:g} years implies a discount factor that is not positive; check it"
            )
        for _ in range(_MOST_ITERATIONS):  # Newton's method on the log of the value, which is nearly linear
            values = row[known:end] * np.exp(start_log - forward * spans)
            move = np.log(values.sum() / left) * values.sum() / (values @ spans)
            forward += move
            if abs(move) < 1e-15:
                break
        logs[known:end], known = start_log - forward * spans, end
    return Curve.from_log_discounts(dates[ends - 1], logs[ends - 1])
