"""Quota share and surplus treaties, as in docs/reinsurance.md."""

import numpy as np

from tests.twins.standard_formula import figures

UNRATED_PROBABILITY = 0.042


def ceded_shares(treaties, book, size):
    """Each treaty's share of a policy of that size, out of what the treaties above it leave."""
    shares = np.zeros(len(treaties))
    for at, treaty in enumerate(treaties):
        if treaty.book == book:
            left = 1 - shares.sum()
            shares[at] = left * treaty.ceded_share if treaty.ceded_share else max(0, left - treaty.retention / size)
    return shares


def ceded_values(treaties, shares, times, flows, commissioned):
    """In the form of `Value.ceded`. The flows, and those that earn the commission, are present values."""
    ceded = [share * (flows + treaty.commission * commissioned) for treaty, share in zip(treaties, shares, strict=True)]
    return np.array([(values.sum(), values @ times) for values in ceded]).reshape(-1, 2)


def default_probability(treaty):
    """Article 199."""
    if treaty.rating is not None:
        return figures.DEFAULT_PROBABILITIES[treaty.rating]
    if treaty.solvency_ratio is None:
        return UNRATED_PROBABILITY
    table = figures.PROBABILITY_BY_SOLVENCY_RATIO
    return float(np.interp(treaty.solvency_ratio, list(table), list(table.values())))


def recoverable(treaty, value, dated_value, curve):
    """Articles 42 and 61."""
    if value <= 0 or dated_value <= 0:
        return value
    mean_date = dated_value / value
    duration = mean_date / (1 + curve.spot(mean_date))
    probability = default_probability(treaty)
    return value - 0.5 * probability / (1 - probability) * duration * value
