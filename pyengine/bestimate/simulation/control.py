"""A control variate: a quantity whose mean is known to be zero narrows the error of another."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.simulation.sampling import Sampling

_FEWEST_SCENARIOS = 200
_MOST_ERRORS_FROM_ZERO = 5.0


def controlled(sample: Floats, control: Floats, sampling: Sampling) -> Floats:
    """The sample less its regression on the control. A control whose mean is not in fact zero is not used."""
    measured = sampling.estimate(control)
    is_sound = abs(measured.value) < _MOST_ERRORS_FROM_ZERO * measured.standard_error
    if sample.size < _FEWEST_SCENARIOS or not is_sound:
        return sample
    explained = _independent_draws(sample, sampling)
    explaining = _independent_draws(control, sampling)
    explaining = explaining - explaining.mean()
    if explaining.std() <= 1e-12 * np.abs(explained).max():
        return sample
    slope = float((explained * explaining).sum() / (explaining * explaining).sum())
    return sample - slope * control


def _independent_draws(sample: Floats, sampling: Sampling) -> Floats:
    return sample[::2] + sample[1::2] if sampling.method == "antithetic" else sample
