"""The driver on a guarantee whose value in one year is Black and Scholes's put."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy.stats import binom, norm

from bestimate import InputError
from bestimate.nested.checkpoint import Checkpoint, OutdatedCheckpointError
from bestimate.nested.methods import Driver
from bestimate.simulation.blocks import Runner
from bestimate.simulation.estimates import Estimate

RATE, DRIFT, VOLATILITY, STRIKE, TERM = 0.02, 0.06, 0.2, 110, 5
METHODS = ("brute_force", "screening", "regression")


def put(spot, years):
    above = (np.log(spot / STRIKE) + (RATE + VOLATILITY**2 / 2) * years) / (VOLATILITY * years**0.5)
    return STRIKE * np.exp(-RATE * years) * norm.cdf(VOLATILITY * years**0.5 - above) - spot * norm.cdf(-above)


def grown(spot, drift, years, normals):
    return spot * np.exp((drift - VOLATILITY**2 / 2) * years + VOLATILITY * years**0.5 * normals)


TODAY = Estimate(-put(100, TERM), 0.0)
EXACT = TODAY.value + np.exp(-RATE) * put(grown(100, DRIFT, 1, norm.ppf(0.005)), TERM - 1)


@dataclass
class Guarantee:
    seed: int
    paired: bool = True

    def outer(self, count):
        self.spots = grown(100, DRIFT, 1, np.random.default_rng(self.seed).standard_normal(count))
        return np.log(self.spots)[None], np.zeros(count)

    def inner(self, scenarios, count):
        normals = np.array(
            [np.random.default_rng([self.seed, outer + 1]).standard_normal(count) for outer in scenarios]
        )
        if self.paired:
            normals[:, 1::2] = -normals[:, ::2]
        return -np.exp(-RATE * TERM) * np.maximum(
            STRIKE - grown(self.spots[scenarios, None], RATE, TERM - 1, normals), 0
        )


def run(method, seed, outer=2000, inner=256, **more):
    return getattr(Driver(Guarantee(seed), outer, inner, more.pop("runner", Runner(1)), **more), method)()


@pytest.mark.parametrize("method", METHODS)
def test_intervals_cover_the_closed_form_as_often_as_they_claim(method):
    found = [run(method, seed).scr(TODAY) for seed in range(100)]
    assert sum(scr.low <= EXACT <= scr.high for scr in found) >= binom.ppf(0.01, 100, 0.95)
    assert np.mean([scr.value for scr in found]) == pytest.approx(EXACT, rel=0.02)
    assert np.mean([scr.high - scr.low for scr in found]) < 6 * np.std([scr.value for scr in found])


def test_screening_finds_the_answer_of_brute_force_at_a_twentieth_of_the_paths():
    whole, screened = (run(method, 1, 5000, 1000) for method in METHODS[:2])
    assert screened.scr(TODAY) == whole.scr(TODAY)
    assert screened.inner_paths < whole.inner_paths / 20


def test_the_jackknife_removes_most_of_the_bias():
    gaps, biases = [], []
    for seed in range(10):
        outcomes = Driver(Guarantee(seed, paired=False), 10_000, 32, Runner(1)).brute_force()  # pairs leave little bias
        exact = np.quantile(-np.exp(-RATE) * put(np.exp(outcomes.factors[0]), TERM - 1), 0.005)
        gaps.append(exact - np.quantile(outcomes.values, 0.005))
        biases.append(outcomes.bias)
    assert np.mean(gaps) > 4 * np.std(gaps) / 3
    assert abs(np.mean(gaps) - np.mean(biases)) < np.mean(gaps) / 3


@pytest.mark.parametrize("method", METHODS)
def test_a_run_cut_at_any_byte_resumes_to_the_same_answer(tmp_path, method):
    path = tmp_path / "kept.txt"
    expected, content = run(method, 1, 800, 8, checkpoint=Checkpoint(path, "a")).values, path.read_bytes()
    assert content.isascii()
    for cut in (0, 5, 21, 40, *np.linspace(100, len(content), 12, dtype=int)):
        path.write_bytes(content[:cut])
        assert (run(method, 1, 800, 8, checkpoint=Checkpoint(path, "a")).values == expected).all()
        assert path.read_bytes() == content
    tasks = []
    run(method, 1, 800, 8, checkpoint=Checkpoint(path, "a"), runner=Runner(1, lambda *heard: tasks.append(heard)))
    assert not tasks


class CorrectedInTheTail(Guarantee):
    def inner(self, scenarios, count):
        return super().inner(scenarios, count) - (self.spots[scenarios, None] <= np.sort(self.spots)[3])


def test_another_versions_checkpoint_is_not_used_if_only_the_worst_scenarios_have_changed(tmp_path, monkeypatch):
    path = tmp_path / "kept.txt"
    kept = Driver(Guarantee(1), 800, 256, Runner(1), Checkpoint(path, "a")).brute_force()
    monkeypatch.setattr("bestimate.nested.checkpoint.__version__", "9.0.0")
    assert (Driver(Guarantee(1), 800, 256, Runner(1), Checkpoint(path, "b")).brute_force().values == kept.values).all()
    with pytest.raises(OutdatedCheckpointError):
        Driver(CorrectedInTheTail(1), 800, 256, Runner(1), Checkpoint(path, "b")).brute_force()


def test_a_damaged_or_foreign_checkpoint_is_refused_and_left_alone(tmp_path):
    path = tmp_path / "kept.txt"
    run("brute_force", 1, 800, 8, checkpoint=Checkpoint(path, "a"))
    content = path.read_bytes()
    with pytest.raises(InputError, match="other inputs"):
        Checkpoint(path, "b")
    for damaged in (content[:900] + b"#" + content[901:], b"my notes", b"my\nnotes"):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"):
            Checkpoint(path, "a")
        assert path.read_bytes() == damaged
