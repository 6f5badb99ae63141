"""The settings of nested simulation, and of where it runs."""

from dataclasses import dataclass
from typing import Annotated

from bestimate.inputs.reading.kinds import TEXT, TRUTH, Choice
from bestimate.inputs.reading.numbers import Number

_METHOD = Choice({"brute-force": (), "screening": (), "regression": ("lsmc",)})


@dataclass(frozen=True, kw_only=True)
class NestedSettings:
    nested_method: Annotated[str, _METHOD, "Nested: how the outer scenarios are valued"] = "screening"
    outer_scenarios: Annotated[
        int, Number(1, 1_000_000, whole=True), "Nested: real-world scenarios of the first year"
    ] = 5000
    inner_scenarios: Annotated[int, Number(4, 100_000, whole=True), "Nested: risk-neutral scenarios for each"] = 1000
    reextrapolate: Annotated[bool, TRUTH, "Nested: rebuild the regulatory curve from the moved liquid rates"] = True
    checkpoint: Annotated[str | None, TEXT, "Nested: a file to keep finished blocks in; by default a temporary one"] = (
        None
    )
    scheduler: Annotated[str | None, TEXT, "The address of a Dask scheduler, to which the case's data is then sent"] = (
        None
    )
