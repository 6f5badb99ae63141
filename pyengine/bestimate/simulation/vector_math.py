"""exp, log and the inverse normal without calls or branches, since either stops a loop from being vectorised."""

import math

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.simulation.compiled import lane, reinterpretation, step

bits_of = reinterpretation("float64", "int64")
float_of = reinterpretation("int64", "float64")

# ln 2 in two parts; the first ends in zero bits, so its product with an exponent is exact.
_LN2_HIGH = 6.93147180369123816490e-01
_LN2_LOW = 1.90821492927058770002e-10
_LOG2_E = 1 / math.log(2)
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the low bits
_ROUNDER_BITS = 0x4338000000000000
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
_SMALLEST_NORMAL = 2.0**-1022
_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(13, -1, -1))
_ATANH_SERIES = tuple(2 / power for power in range(21, 1, -2))

# Wichura (1988), algorithm AS 241, highest power first.
# fmt: off
_CENTRE_TOP = (
    2.5090809287301226727e3, 3.3430575583588128105e4, 6.7265770927008700853e4, 4.5921953931549871457e4,
    1.3731693765509461125e4, 1.9715909503065514427e3, 1.3314166789178437745e2, 3.3871328727963666080e0)
_CENTRE_BOTTOM = (
    5.2264952788528545610e3, 2.8729085735721942674e4, 3.9307895800092710610e4, 2.1213794301586595867e4,
    5.3941960214247511077e3, 6.8718700749205790830e2, 4.2313330701600911252e1, 1.0)
_TAIL_TOP = (
    7.74545014278341407640e-4, 2.27238449892691845833e-2, 2.41780725177450611770e-1, 1.27045825245236838258e0,
    3.64784832476320460504e0, 5.76949722146069140550e0, 4.63033784615654529590e0, 1.42343711074968357734e0)
_TAIL_BOTTOM = (
    1.05075007164441684324e-9, 5.47593808499534494600e-4, 1.51986665636164571966e-2, 1.48103976427480074590e-1,
    6.89767334985100004550e-1, 1.67638483018380384940e0, 2.05319162663775882187e0, 1.0)
_FAR_TOP = (
    2.01033439929228813265e-7, 2.71155556874348757815e-5, 1.24266094738807843860e-3, 2.65321895265761230930e-2,
    2.96560571828504891230e-1, 1.78482653991729133580e0, 5.46378491116411436990e0, 6.65790464350110377720e0)
_FAR_BOTTOM = (
    2.04426310338993978564e-15, 1.42151175831644588870e-7, 1.84631831751005468180e-5, 7.86869131145613259100e-4,
    1.48753612908506148525e-2, 1.36929880922735805310e-1, 5.99832206555887937690e-1, 1.0)
# fmt: on


@lane
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    total = coefficients[0]
    for index in range(1, len(coefficients)):
        total = total * x + coefficients[index]
    return total


@lane
def exp(x: float) -> float:
    """e^x = 2^n e^r with |r| <= ln(2)/2. Overflows to infinity, underflows to zero and keeps NaN."""
    x = 710.0 if x > 710.0 else x
    x = -746.0 if x < -746.0 else x
    shifted = x * _LOG2_E + _ROUNDER
    whole = shifted - _ROUNDER
    series = _polynomial(_EXP_SERIES, (x - whole * _LN2_HIGH) - whole * _LN2_LOW)
    # 2^n in two halves, since n itself can lie outside the range of an exponent.
    power = bits_of(shifted) - _ROUNDER_BITS
    half = power >> 1
    scaled: float = series * float_of((half + 1023) << 52) * float_of((power - half + 1023) << 52)
    return scaled


@lane
def _log_of_normal_number(x: float) -> float:
    """ln x = n ln 2 + 2 atanh(s), with x = 2^n m, m near 1 and s = (m - 1) / (m + 1)."""
    power = (bits_of(x) - _SQRT_HALF_BITS) >> 52
    mantissa: float = float_of(bits_of(x) - (power << 52))
    whole: float = float_of(power + _ROUNDER_BITS) - _ROUNDER
    s = (mantissa - 1.0) / (mantissa + 1.0)
    return whole * _LN2_HIGH + (2.0 * s + (s * s * s * _polynomial(_ATANH_SERIES, s * s) + whole * _LN2_LOW))


@lane
def log(x: float) -> float:
    """The natural logarithm, with NumPy's results at zero, below it and at infinity."""
    subnormal = x < _SMALLEST_NORMAL
    result = _log_of_normal_number(x * 2.0**54 if subnormal else x) - (54.0 / _LOG2_E if subnormal else 0.0)
    result = result if x < math.inf else x
    result = -math.inf if x == 0.0 else result
    return math.nan if x < 0.0 else result


@lane
def is_central(probability: float) -> bool:
    return abs(probability - 0.5) <= 0.425


@lane
def central_inverse_normal(probability: float) -> float:
    distance = probability - 0.5
    centre = 0.180625 - distance * distance
    return distance * _polynomial(_CENTRE_TOP, centre) / _polynomial(_CENTRE_BOTTOM, centre)


@lane
def tail_inverse_normal(probability: float) -> float:
    depth = math.sqrt(-_log_of_normal_number(probability if probability < 0.5 else 1.0 - probability))
    top, far_top = _polynomial(_TAIL_TOP, depth - 1.6), _polynomial(_FAR_TOP, depth - 5.0)
    bottom, far_bottom = _polynomial(_TAIL_BOTTOM, depth - 1.6), _polynomial(_FAR_BOTTOM, depth - 5.0)
    size = (far_top if depth > 5.0 else top) / (far_bottom if depth > 5.0 else bottom)
    return math.copysign(size, probability - 0.5)


@step
def make_normal(values: Floats, tails: Floats, places: Integers) -> None:
    """Turn probabilities from 1e-307 to below 1 into standard normal quantiles, in place.

    The tails cost five times the centre and hold 15% of the draws, so they are packed into a vector of their own.
    `tails` and `places` are scratch space, as long as `values`.
    """
    found = 0
    for index in range(values.size):
        tails[np.uint64(found)], places[np.uint64(found)] = values[index], index
        found += not is_central(values[index])
    for index in range(values.size):
        values[index] = central_inverse_normal(values[index])
    for index in range(min((found + 7) // 8 * 8, tails.size)):
        tails[index] = tail_inverse_normal(tails[index])
    for index in range(found):
        values[np.uint64(places[index])] = tails[index]
