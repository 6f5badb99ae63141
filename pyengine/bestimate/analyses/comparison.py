"""What differs between two past runs: their figures, settings, rules and inputs."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from bestimate.inputs.past_runs import PastRun
from bestimate.inputs.settings import KEYS

Value = float | str | bool | None

MAIN_FIGURES = (
    "solvency_ratio",
    "own_funds",
    "scr.total",
    "mcr_ratio",
    "mcr",
    "assets",
    "best_estimate.total",
    "risk_margin",
)
STATUTORY = "statutory"
"""Stands for a rule that a run did not override."""

_NOT_FIGURES = ("format_version", "regime", "valuation_date", "checks", "warnings", "notes", "audit", "standard_errors")
_NAMES_OF_A_ROW = ("name", "date", "level")
_BESIDE_AN_ERROR = ("value", "total", "mean")
_ERROR = "standard_error"
_RULE = "rule."
_ROUNDING = 1e-12


class Reading(NamedTuple):
    value: Value = None
    standard_error: float | None = None


@dataclass(frozen=True)
class Pair:
    """A figure, setting, rule or input file in both runs. Its value is None in a run that lacks it."""

    key: str
    a: Value
    b: Value
    error_a: float | None = None
    error_b: float | None = None

    @property
    def is_ratio(self) -> bool:
        """Of own funds to a requirement."""
        return self.key.endswith(("solvency_ratio", "mcr_ratio", ".smoothed"))

    @property
    def difference(self) -> float | None:
        """B less A, if both are numbers."""
        a, b = _number(self.a), _number(self.b)
        if a is None or b is None:
            return None
        return 0.0 if math.isclose(a, b, rel_tol=_ROUNDING) else _number(b - a)

    @property
    def differs(self) -> bool:
        return self.a != self.b if self.difference is None else self.difference != 0

    @property
    def is_in_both(self) -> bool:
        return self.a is not None and self.b is not None


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    a: PastRun
    b: PastRun
    figures: tuple[Pair, ...]
    """All of them: the main ones, then those of both runs, then those of one."""
    settings: tuple[Pair, ...]
    rules: tuple[Pair, ...]
    inputs: tuple[Pair, ...]
    """Each of those three holds only what differs."""
    notes: tuple[str, ...]


def compare_runs(a: PastRun, b: PastRun) -> Comparison:
    figures = _figures(a, b)
    return Comparison(
        a=a,
        b=b,
        figures=figures,
        settings=_differing(_settings(a, b), _settings(b, a)),
        rules=_differing(_rules(a, b), _rules(b, a)),
        inputs=_differing(a.hashes, b.hashes),
        notes=tuple(_notes(a, b)),
    )


def _number(value: Any) -> float | None:
    is_a_number = isinstance(value, int | float) and not isinstance(value, bool)
    return float(value) if is_a_number and abs(value) < 1e300 else None


def _plain(value: Any) -> Value:
    return value if isinstance(value, str | bool) else _number(value)


def _differing(a: Mapping[str, Any], b: Mapping[str, Any]) -> tuple[Pair, ...]:
    pairs = (Pair(key, _plain(a.get(key)), _plain(b.get(key))) for key in {**a, **b})
    return tuple(pair for pair in pairs if pair.differs)


def _settings(run: PastRun, other: PastRun) -> dict[str, Any]:
    """A setting that the run's release lacked counts at its default, which keeps an old case's meaning."""
    later = {key: KEYS[key].default for key in other.settings if key in KEYS}
    given = {**later, **run.settings}
    return {key: value for key, value in given.items() if key != "regime" and not key.startswith(_RULE)}


def _rules(run: PastRun, other: PastRun) -> dict[str, Any]:
    overridden = [key for key in {**run.settings, **other.settings} if key.startswith(_RULE)]
    rules = {"version": run.version, "regime": run.settings.get("regime")}
    return rules | {key: run.settings.get(key, STATUTORY) for key in overridden}


def _figures(a: PastRun, b: PastRun) -> tuple[Pair, ...]:
    """Of different studies, only those that both give."""
    of_a, of_b = _readings(a.results), _readings(b.results)
    pairs = []
    for key in {**of_a, **of_b}:
        in_a, in_b = of_a.get(key, Reading()), of_b.get(key, Reading())
        pair = Pair(key, in_a.value, in_b.value, error_a=in_a.standard_error, error_b=in_b.standard_error)
        if pair.is_in_both or (pair.differs and a.study == b.study):
            pairs.append(pair)

    def rank(pair: Pair) -> int:
        return MAIN_FIGURES.index(pair.key) if pair.key in MAIN_FIGURES else len(MAIN_FIGURES) + (not pair.is_in_both)

    return tuple(sorted(pairs, key=rank))


def _readings(results: Mapping[str, Any]) -> dict[str, Reading]:
    """By the dotted keys of S2_RESULT."""
    readings = dict(_leaves({key: node for key, node in results.items() if key not in _NOT_FIGURES}, ""))
    errors = results.get("standard_errors")
    for name, error in errors.items() if isinstance(errors, dict) else ():
        for key in readings.keys() & {name, f"scr.{name}"}:
            readings[key] = Reading(readings[key].value, _number(error))
    return readings


def _leaves(node: Mapping[str, Any], path: str) -> Iterator[tuple[str, Reading]]:
    """A standard error goes with its figure."""
    simulated = next((name for name in _BESIDE_AN_ERROR if name in node), None)
    for name, branch in node.items():
        if name.endswith(_ERROR):
            continue
        key = path if name == "value" and path else f"{path}.{name}".removeprefix(".")
        if isinstance(branch, dict | list):
            yield from _leaves(_by_name(branch) if isinstance(branch, list) else branch, key)
        else:
            error = node.get(_ERROR if name == simulated else f"{name}_{_ERROR}")
            yield key, Reading(_plain(branch), _number(error))


def _by_name(rows: list[Any]) -> dict[str, Any]:
    """So that a row that one run lacks does not shift the others. Rows without distinct names go by number."""
    for title in _NAMES_OF_A_ROW:
        named = {str(row[title]): row for row in rows if isinstance(row, dict) and title in row}
        if len(named) == len(rows):
            return {name: {key: cell for key, cell in row.items() if key != title} for name, row in named.items()}
    return {str(number): row for number, row in enumerate(rows, start=1)}


def _notes(a: PastRun, b: PastRun) -> Iterator[str]:
    if a.study != b.study:
        yield f"warning: A is of the study {a.study} and B of {b.study}, so only the figures that both give are shown."
    if a.version != b.version:
        yield (
            "warning: the runs are of different releases, whose methods and statutory figures may differ too. "
            "CHANGELOG.md says which figures that moves."
        )
    if a.settings.get("currency") != b.settings.get("currency"):
        yield "warning: the runs are in different currencies, and no amount was converted."
    for name, run in (("A", a), ("B", b)):
        checks = run.results.get("checks")
        if isinstance(checks, dict) and checks.get("passed") is False:
            yield f"warning: a check of {name} failed. Read its report before you rely on its figures."
    for name, digest in a.hashes.items():
        renamed = [other for other, its in b.hashes.items() if its == digest and other not in a.hashes]
        if renamed and name not in b.hashes:
            yield f"The input {name} of A has the same content as {renamed[0]} of B."
