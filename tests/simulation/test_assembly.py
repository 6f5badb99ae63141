"""The loops that carry the work compile to packed instructions."""

import re

import numba
import numpy as np
import pytest

from bestimate.economy import paths_kernel
from bestimate.fund import assets_kernel, policies_kernel, sharing_kernel, state_kernel
from bestimate.liabilities.annuities import annuity_kernel, lifetimes_kernel
from bestimate.liabilities.protection import protection_kernel
from bestimate.simulation import random_numbers, vector_math
from tests.fund.books import rules_of

FLOATS, MATRIX, INTEGERS = np.zeros(1), np.zeros((1, 1)), np.zeros(1, np.int64)
FUND = state_kernel.new_state(1, 1, 1)
RULES = rules_of()
POINTS = state_kernel.GroupedPoints(INTEGERS, *[FLOATS] * 8, *[MATRIX] * 6, 0.0)
MOVES = paths_kernel.Transitions(*[FLOATS] * 5)
PEOPLE = lifetimes_kernel.Population(MATRIX, INTEGERS, False, FLOATS, FLOATS, INTEGERS)
# Arithmetic on several doubles or 64-bit words at once, on x86-64 or on ARM.
PACKED = re.compile(r"\b(v?(fmadd\d*|fnmadd\d*|mul|add|div)pd|v?pmuludq)\b|\b(fmla|fmul|umull2?)\b.*\.2d")


def packed_instructions(function, arguments):
    signature = tuple(map(numba.typeof, arguments))
    function.compile(signature)
    return len(PACKED.findall(function.inspect_asm(signature)))


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (random_numbers.fill_uniforms, (1, 1, 1, 1, FLOATS, FLOATS)),
        (vector_math.make_normal, (FLOATS, FLOATS, INTEGERS)),
        (paths_kernel._advance_state, (MOVES, 1, FLOATS, FLOATS)),
        (paths_kernel._advance_integral, (MOVES, 1, FLOATS, FLOATS, FLOATS, FLOATS)),
        (paths_kernel._write_deflator, (1.0, FLOATS, FLOATS)),
        (annuity_kernel._collect, (1.0, 1.0, FLOATS, FLOATS, FLOATS, FLOATS)),
        (annuity_kernel._add_reversion, (1.0, 1.0, FLOATS, FLOATS)),
        (lifetimes_kernel.draw_lifetimes, (PEOPLE, 1, 1.0, 1.0, FLOATS, MATRIX)),
        (protection_kernel._count_leavers, (FLOATS,) * 5),
        (protection_kernel._pay, (1.0, *[FLOATS] * 4)),
        (policies_kernel.pay_leavers, (FUND, POINTS, RULES, 1)),
        (assets_kernel.read_rates, (FUND.fund[0], RULES, MATRIX)),
        (assets_kernel.collect_cash_income, (FUND.fund[0], RULES, FLOATS)),
        (assets_kernel.rebalance, (FUND.fund[0], RULES)),
        (assets_kernel.reschedule_bonds, (FUND, 1, 1, 1, MATRIX)),
        (sharing_kernel.set_provisions, (FUND.fund[0], RULES)),
        (sharing_kernel.set_aims, (FUND, POINTS, RULES, 1)),
        (sharing_kernel.realise_gains, (FUND.fund[0], RULES)),
        (sharing_kernel.share_profits, (FUND, RULES)),
        (sharing_kernel.age_profit_sharing_reserve, (FUND,)),
        (sharing_kernel.credit_policies, (FUND, POINTS, RULES)),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_step_is_vectorised(function, arguments):
    assert packed_instructions(function, arguments) > 0


def test_a_scalar_loop_is_told_apart():
    @numba.njit
    def recurrence(values):
        for index in range(1, values.size):
            values[index] = values[index - 1] * values[index] + 1.0

    assert packed_instructions(recurrence, (FLOATS,)) == 0
