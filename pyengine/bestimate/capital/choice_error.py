"""The sampling error of choosing the exposed policies on scenarios.

A policy whose effect is within its own error of zero is chosen on some random numbers and not on others. The
revaluation after the choice does not see that, so these terms add it. Each has a value of zero.
"""

import numpy as np

from bestimate.arrays import Floats
from bestimate.books.values import PolicyEffects
from bestimate.simulation.simulated import Simulated


def _errors_and_chances(effects: PolicyEffects) -> tuple[Floats, Floats]:
    """Each policy's standard error, and its chance of being chosen on other random numbers."""
    rises = effects.provisions.values
    errors = np.maximum(effects.provisions.standard_errors, 1e-9 * np.abs(rises) + 1e-300)
    if effects.provisions.variants.shape[-1] == 1:
        return errors, (rises > 0).astype(float)
    from scipy.special import ndtr  # slow to import

    return errors, ndtr(rises / errors)


def in_provisions(effects: PolicyEffects) -> Simulated:
    """The loss is the sum of the positive effects, so a policy's noise counts by its chance of being chosen.

    The revaluation counts that of the chosen ones in full, and not that of the others.
    """
    _, chances = _errors_and_chances(effects)
    is_chosen = effects.provisions.values > 0
    return (effects.provisions.noise * (chances - is_chosen)).sum()


def in_discretionary(effects: PolicyEffects) -> Simulated:
    """These benefits jump by a policy's whole effect when it is chosen, with the deviation of a coin of that chance."""
    errors, chances = _errors_and_chances(effects)
    deviations = np.sqrt(chances * (1 - chances)) * effects.discretionary.values
    return (effects.provisions.noise / errors * deviations).sum()
