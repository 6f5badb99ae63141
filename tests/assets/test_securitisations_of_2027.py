"""The spread shocks of securitisations from 2027, as Regulation 2026/269 writes them into Article 178."""

from itertools import product

import pytest

from tests.assets.cases import by_line, table, valued
from tests.inputs.text_cases import RATE

DURATIONS = (0.4, 3, 7.5, 12.3, 19.9, 22, 60)
LOST = (100, 0)

# In percent, by step: the shock at 0, 5, 10, 15 and 20 years, each with its rise for a further year.
BANDS = {
    "sts_senior": [
        [(0, 0.7), (3.5, 0.5), (6, 0.5), (8.5, 0.5), (11, 0.5)],
        [(0, 0.9), (4.5, 0.6), (7.5, 0.5), (10, 0.5), (12.5, 0.5)],
        [(0, 1.4), (7, 0.7), (10.5, 0.5), (13, 0.5), (15.5, 0.5)],
        [(0, 2.5), (12.5, 1.5), (20, 1), (25, 1), (30, 0.5)],
        [(0, 4.5), (22.5, 2.5), (35, 1.8), (44, 0.5), (46.5, 0.5)],
        [(0, 7.5), (37.5, 4.2), (58.5, 0.5), (61, 0.5), (63.5, 0.5)],
        [(0, 7.5), (37.5, 4.2), (58.5, 0.5), (61, 0.5), (63.5, 0.5)],
    ],
    "sts_non_senior": [
        [(0, 2), (9.8, 1.1), (15.3, 1.1), (20.8, 1.1), (26.3, 1.1)],
        [(0, 2.6), (12.8, 1.4), (19.8, 1.1), (25.3, 1.1), (30.8, 1.1)],
        [(0, 4), (20.2, 2), (30.2, 1.4), (37.2, 1.4), (44.2, 1.4)],
        [(0, 7.1), (35.3, 4.2), (56.3, 2.9), (70.8, 2.9), (85.3, 1.5)],
        [(0, 12.7), (63.5, 7.3), LOST],
        [(0, 21.3), LOST],
        [(0, 21.3), LOST],
    ],
    "senior": [[(0, rise)] for rise in (2.7, 3.3, 4.4, 7.5, 14.3, 23.5, 100)],
    "non_senior": [[(0, rise)] for rise in (7.4, 9, 12, 18.8, 38.9, 63.8, 100)],
}


def spread_shocks(folder, regime, category, steps):
    """By step and duration, the share of its value that a zero-coupon position loses."""
    positions = list(product(steps, DURATIONS))
    position = {"kind": "securitisation", "category": category, "nominal": 1000, "coupon": 0, "spread": 0}
    rows = [
        position | {"id": f"S{at}", "rating": "" if step is None else step, "maturity": duration * (1 + RATE)}
        for at, (step, duration) in enumerate(positions)
    ]
    lines = by_line(valued(folder, table(*rows), {"regime": regime}))
    return dict(zip(positions, lines["spread_securitisations"] / lines["market_value"], strict=True))


def shock(bands, duration):
    band = min(int(duration // 5), len(bands) - 1)
    at_start, rise = bands[band]
    return min(100, at_start + rise * (max(1, duration) - 5 * band)) / 100


@pytest.mark.parametrize("category", BANDS)
def test_a_rated_position_falls_by_its_band(tmp_path, category):
    expected = {(step, years): shock(BANDS[category][step], years) for step, years in product(range(7), DURATIONS)}
    assert spread_shocks(tmp_path, "2027", category, range(7)) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("category", ["senior", "non_senior"])
def test_an_unrated_position_that_is_not_sts_is_lost(tmp_path, category):
    assert list(spread_shocks(tmp_path, "2027", category, [None]).values()) == pytest.approx([1] * len(DURATIONS))
