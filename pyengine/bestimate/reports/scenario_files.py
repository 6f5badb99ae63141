"""Scenario tables, written block by block so that their size costs no memory."""

import io
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.economy.scenarios import Scenarios
from bestimate.errors import HostError
from bestimate.inputs.scenario_tables import NEEDS_PARQUET, SCENARIO_FORMAT_VERSION, SERIES
from bestimate.simulation.blocks import Runner
from bestimate.simulation.compiled import LANES

_VALUES_IN_A_GROUP = 1_500_000


def _blocks(scenarios: Scenarios, count: int, terms: Floats, runner: Runner) -> Iterator[tuple[Floats, Floats]]:
    """Scenario numbers from 1, and values by scenario, variable and date."""

    def values(start: int, stop: int) -> tuple[Floats, Floats]:
        block = scenarios.block(start)
        series = np.array([block.deflator, block.short_rate, block.equity, block.real_estate, block.price_index])
        both = np.concatenate([series, block.zero_coupons(terms).swapaxes(0, 1)])
        return np.arange(start + 1.0, stop + 1), both.transpose(2, 0, 1)[: stop - start]

    return runner.map("Exporting the scenarios", values, count, LANES)


def scenario_content(
    scenarios: Scenarios, count: int, terms: Floats, parquet: bool, wide: bool, runner: Runner
) -> Iterator[bytes]:
    names = [*SERIES, *(f"zc_{term:g}" for term in terms)]
    times = scenarios.times
    header = [
        "format_version",
        "scenario",
        *(["variable", *(f"{time:.6g}" for time in times)] if wide else ["time", *names]),
    ]

    def tables() -> Iterator[Floats]:
        """In the wide layout a variable is still its number."""
        for numbers, values in _blocks(scenarios, count, terms, runner):
            keys, values = (np.arange(len(names)), values) if wide else (times, values.swapaxes(1, 2))
            version = np.full(numbers.size * keys.size, SCENARIO_FORMAT_VERSION)
            yield np.column_stack(
                [version, numbers.repeat(keys.size), np.tile(keys, numbers.size), values.reshape(version.size, -1)]
            )

    return (_parquet if parquet else _csv)(header, tables(), names if wide else None)


def _csv(header: list[str], tables: Iterator[Floats], variables: list[str] | None) -> Iterator[bytes]:
    yield (",".join(header) + "\n").encode()
    numbers = ",%.12g" * (len(header) - 3) + "\n"
    lines = [f"%d,%d,{name}%.0s{numbers}" for name in variables] if variables else [f"%d,%d,%.6g{numbers}"]
    for table in tables:
        yield ("".join(lines) * (len(table) // len(lines)) % tuple(table.ravel().tolist())).encode()


class _Drain(io.RawIOBase):
    """A file that hands on what has been written to it."""

    def __init__(self) -> None:
        self.pieces: list[bytes] = []

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self.pieces.append(bytes(data))
        return len(self.pieces[-1])

    def take(self) -> bytes:
        pieces = self.pieces
        self.pieces = []
        return b"".join(pieces)


def _parquet(header: list[str], tables: Iterator[Floats], variables: list[str] | None) -> Iterator[bytes]:
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError:
        raise HostError(NEEDS_PARQUET) from None
    drain = _Drain()
    writer = None
    for first in tables:
        more = islice(tables, _VALUES_IN_A_GROUP // first.size)
        version, number, key, *values = np.vstack([first, *more]).T
        key = np.array(variables)[key.astype(int)] if variables else key
        group = pyarrow.table([version.astype(np.int8), number.astype(np.int32), key, *values], names=header)
        writer = writer or parquet.ParquetWriter(drain, group.schema, use_dictionary=header[:3])
        writer.write_table(group)
        yield drain.take()
    if writer:
        writer.close()
    yield drain.take()
