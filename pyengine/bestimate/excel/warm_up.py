"""Compiles every kernel ahead of the first formula, by using each once."""

from contextlib import suppress

from bestimate.catalogue import STUDIES
from bestimate.excel.calling import call
from bestimate.excel.compiling import completion_mark
from bestimate.excel.functions import SELF_CONTAINED
from bestimate.inputs.case import load_case
from bestimate.simulation.blocks import ALL_CORES, Runner

_SMALL_RUN = {
    "scenarios": 128,
    "sensitivities": False,
    "ruin_level": 0.1,
    "mixes": 1,
    "outer_scenarios": 768,
    "inner_scenarios": 4,
}


def warm_up(runner: Runner = ALL_CORES) -> None:
    for function in SELF_CONTAINED.values():
        call(function.name, *function.example)
    for study in STUDIES.values():
        if study.command != "change":  # it is a row of valuations, and uses no other kernel
            study.run(load_case(study.template.path, _SMALL_RUN), runner)
    with suppress(OSError):
        completion_mark().touch()


if __name__ == "__main__":
    warm_up()
