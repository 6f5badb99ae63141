"""One policy's projection, as figures that also know the spreadsheet formulas that give them."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field

_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_ATOM = 4


@dataclass(frozen=True, eq=False)
class Term:
    """A value, and its formula as a run of text and of the cells to which it refers."""

    value: float
    parts: tuple["str | Cell", ...]
    precedence: int = _ATOM

    @staticmethod
    def of(amount: "Term | float") -> "Term":
        return amount if isinstance(amount, Term) else Term(amount, (f"{amount:g}",), _ATOM if amount >= 0 else 0)

    def _with(self, sign: str, work: Callable[[float, float], float], other: "Term | float") -> "Term":
        right = Term.of(other)
        level = _PRECEDENCE[sign]
        left_parts = self.parts if self.precedence >= level + (sign == "^") else ("(", *self.parts, ")")
        right_parts = right.parts if right.precedence > level else ("(", *right.parts, ")")
        return Term(work(self.value, right.value), (*left_parts, sign, *right_parts), level)

    def __add__(self, other: "Term | float") -> "Term":
        return self._with("+", operator.add, other)

    def __sub__(self, other: "Term | float") -> "Term":
        return self._with("-", operator.sub, other)

    def __mul__(self, other: "Term | float") -> "Term":
        return self._with("*", operator.mul, other)

    def __truediv__(self, other: "Term | float") -> "Term":
        return self._with("/", operator.truediv, other)

    def __pow__(self, other: "Term | float") -> "Term":
        return self._with("^", operator.pow, other)

    def __radd__(self, other: float) -> "Term":
        return Term.of(other) + self

    def __rsub__(self, other: float) -> "Term":
        return Term.of(other) - self

    def __rtruediv__(self, other: float) -> "Term":
        return Term.of(other) / self

    def at_least(self, floor: float) -> "Term":
        return Term(max(self.value, floor), ("MAX(", *self.parts, f",{floor:g})"))


@dataclass(frozen=True, eq=False)
class Cell:
    """It holds an input if it has no formula."""

    value: float
    formula: Term | None = None

    @classmethod
    def holding(cls, content: Term | float) -> "Cell":
        return cls(content.value, content) if isinstance(content, Term) else cls(float(content))

    @property
    def reference(self) -> Term:
        return Term(self.value, (self,))


@dataclass(frozen=True, eq=False)
class Periods:
    """A table with a row for each period. Every row has the same columns."""

    title: str
    columns: dict[str, list[Cell]] = field(default_factory=dict)

    def put(self, column: str, content: Term | float) -> Term:
        """In that column's next row."""
        cell = Cell.holding(content)
        self.columns.setdefault(column, []).append(cell)
        return cell.reference

    def put_discount(self, time: Term, discount: float, prefix: str = "") -> Term:
        """The spot rate as an input, and the discount factor as its formula."""
        spot = self.put(f"{prefix}spot rate".capitalize(), discount ** (-1 / time.value) - 1 if time.value else 0.0)
        return self.put(f"{prefix}discount factor".capitalize(), 1 / (1 + spot) ** time)

    def total(self, column: str) -> Term:
        cells = self.columns.get(column, [])
        return Term(sum(cell.value for cell in cells), ("SUM(", cells[0], ":", cells[-1], ")")) if cells else Term.of(0)


@dataclass(frozen=True, eq=False)
class Trace:
    """Its parts add up to the policy's best estimate."""

    title: str
    best_estimate: float
    """As the engine has it."""
    note: str = ""
    terms: dict[str, Cell] = field(default_factory=dict)
    parts: dict[str, Cell] = field(default_factory=dict)
    tables: list[Periods] = field(default_factory=list)

    def term(self, label: str, content: Term | float) -> Term:
        self.terms[label] = Cell.holding(content)
        return self.terms[label].reference

    def table(self, title: str) -> Periods:
        self.tables.append(Periods(title))
        return self.tables[-1]

    def add(self, label: str, content: Term | float) -> None:
        self.parts[label] = Cell.holding(content)

    @property
    def total(self) -> float:
        return sum(cell.value for cell in self.parts.values())
