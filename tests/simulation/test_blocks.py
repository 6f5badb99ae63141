import threading

import numpy as np
import pytest
from scipy import stats

from bestimate.simulation import estimates
from bestimate.simulation.blocks import Runner


def test_results_come_in_block_order_when_a_later_block_finishes_first():
    second_done = threading.Event()

    def work(start, stop):
        assert start or second_done.wait(10)
        second_done.set()
        return start, stop

    heard = []
    runner = Runner(2, lambda task, share: heard.append(share))
    assert list(runner.map("test", work, 10, 4)) == [(0, 4), (4, 8), (8, 10)]
    assert heard == pytest.approx([0, 1 / 3, 2 / 3, 1])


def test_progress_cancels_a_run_by_raising():
    def cancel(task, share):
        if share:
            raise KeyboardInterrupt

    started = []
    with pytest.raises(KeyboardInterrupt):
        Runner(2, cancel).run("test", lambda start, stop: started.append(start), 1000, 1)
    assert len(started) < 20


@pytest.mark.parametrize(
    ("estimate", "truth"),
    [
        (estimates.estimate_mean, 4.0),
        (estimates.estimate_deviation, 2.0),
        (lambda sample: estimates.estimate_quantile(sample, 0.95), stats.gamma.ppf(0.95, 4)),
        (lambda sample: estimates.estimate_ratio(sample**2, sample), 5.0),
    ],
    ids=["mean", "deviation", "quantile", "ratio"],
)
def test_intervals_cover_the_moments_of_a_gamma_law_95_times_in_100(estimate, truth):
    intervals = [estimate(sample).interval for sample in np.random.default_rng(0).gamma(4, size=(1000, 4000))]
    assert np.mean([low <= truth <= high for low, high in intervals]) == pytest.approx(0.95, abs=0.025)
