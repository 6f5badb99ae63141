"""Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011): random numbers that depend on a counter and a key alone."""

import numpy as np
from scipy.special import ndtri

LOW_32_BITS = 0xFFFFFFFF
MULTIPLIERS = (0xD2511F53, 0xCD9E8D57)
KEY_INCREMENTS = (0x9E3779B9, 0xBB67AE85)
ROUNDS = 10


def philox4x32(counter, key):
    """The four output words, for a counter of four 32-bit words and a key of two.

    Each word may be an array, and they broadcast. Words are held in uint64, so that their products are exact.
    """
    c0, c1, c2, c3, k0, k1 = np.broadcast_arrays(*(np.asarray(word, dtype=np.uint64) for word in (*counter, *key)))
    for _ in range(ROUNDS):
        p0, p1 = MULTIPLIERS[0] * c0, MULTIPLIERS[1] * c2
        c0, c1, c2, c3 = (p1 >> 32) ^ c1 ^ k0, p1 & LOW_32_BITS, (p0 >> 32) ^ c3 ^ k1, p0 & LOW_32_BITS
        k0, k1 = (k0 + KEY_INCREMENTS[0]) & LOW_32_BITS, (k1 + KEY_INCREMENTS[1]) & LOW_32_BITS
    return c0, c1, c2, c3


def uniform_pair(seed, scenario, step, factor):
    """Two independent uniforms strictly between 0 and 1. The arguments broadcast."""
    seed = np.asarray(seed, dtype=np.uint64)
    w0, w1, w2, w3 = philox4x32((scenario, step, factor, 0), (seed & LOW_32_BITS, seed >> 32))
    return _uniform(w0, w1), _uniform(w2, w3)


def normal_pair(seed, scenario, step, factor):
    """Two independent standard normals, by inversion of `uniform_pair`."""
    u1, u2 = uniform_pair(seed, scenario, step, factor)
    return ndtri(u1), ndtri(u2)


def _uniform(high, low):
    """The middle of one of 2**52 equal cells, which a double holds exactly."""
    return (((high << 32 | low) >> 12) + 0.5) / 2**52
