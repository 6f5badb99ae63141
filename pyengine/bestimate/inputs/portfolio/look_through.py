"""Article 84: an investment fund is replaced by what it holds, or else it counts as type 2 equity."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from bestimate.arrays import Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.labels import Labels, among
from bestimate.errors import InputError
from bestimate.inputs.reading.cells import label, nearest
from bestimate.inputs.reading.files import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.tpt.funds import TptFile, TptFund
from bestimate.inputs.tpt.leis import with_one_name_for_each_lei
from bestimate.inputs.tpt.securities import AS_TYPE_2

_SUFFIXES = TEXT_SUFFIXES + WORKBOOK_SUFFIXES
_MOST_NAMED = 5

Refuse = Callable[[int, str], None]
"""Takes the row of a line, and why its look_through is at fault."""


class _Unreadable(Exception):
    """The fund's own problems are already among the findings."""


@dataclass(eq=False)
class FundLibrary:
    """Finds the content of investment funds, and reads each file once."""

    findings: Findings
    open_file: Callable[[str], TptFile]
    components: Mapping[str, Holdings | None] = field(default_factory=dict)
    in_folder: Sequence[TptFile] = ()
    """Those of the setting tpt_folder."""
    tpt_funds: dict[str, TptFund] = field(default_factory=dict)
    """Those that were used, by the name under which they are reported."""
    _files: dict[str, TptFile] = field(default_factory=dict)
    _contents: dict[str, Holdings] = field(default_factory=dict)
    _leis: dict[str, Labels] = field(default_factory=dict)
    _opaque: dict[str, None] = field(default_factory=dict)
    _lent_currencies: dict[str, str] = field(default_factory=dict)
    """By fund, the currency that some of its components took from it."""

    def __post_init__(self) -> None:
        self._component_names = {label(name): name for name in self.components}
        self._by_id = {label(fund): file for file in self.in_folder for fund in file.fund_ids}

    def backed_by(self, other: "FundLibrary") -> "FundLibrary":
        """With the other's funds too, where their names are not taken."""
        return FundLibrary(
            findings=Findings(),
            open_file=self.open_file,
            components={**other.components, **self.components},
            in_folder=[*other.in_folder, *self.in_folder],
            _files=other._files | self._files,
            _contents=other._contents | self._contents,
            _leis=other._leis | self._leis,
        )

    def looked_through(self, lines: Holdings, refuse: Refuse) -> Holdings:
        """Each investment fund gives way to its lines, which share out its value and its book value."""
        held = self._expanded(lines, refuse, None, ())
        return with_one_name_for_each_lei(held, self._leis.values())

    def warn_of_opaque_funds(self, findings: Findings) -> None:
        if self._opaque:
            findings.warn(
                _place(list(self._opaque)),
                "no content was found, so each counts as type 2 equity (Article 168(3)). Name its TPT file or its "
                "components, or put its file in tpt_folder.",
                doubtful=True,
            )

    def warn_of_foreign_funds(self, local_currency: str, findings: Findings) -> None:
        if names := [name for name, currency in self._lent_currencies.items() if currency != local_currency]:
            findings.warn(
                _place(names),
                "the fund is in a foreign currency, and its components that name none are taken to be in it too. Give "
                "each component its currency: a CIC code classes a state's bond as if it were in the case's.",
            )

    def _expanded(self, lines: Holdings, refuse: Refuse, beside: TptFile | None, within: tuple[str, ...]) -> Holdings:
        is_fund = lines.of_kind("investment_fund")
        if not is_fund.any():
            return lines
        contents: dict[int, Holdings] = {}
        opaque = []
        for at in np.flatnonzero(is_fund).tolist():
            try:
                content = self._content(lines.look_through[at], lines.ids[at], beside, within)
            except _Unreadable:
                continue
            except InputError as error:
                refuse(at, str(error))
                continue
            if content is None:
                opaque.append(at)
                self._opaque[lines.ids[at]] = None
            else:
                contents[at] = content
                if lines.currency[at] and among(content.currency, "").any():
                    self._lent_currencies[lines.ids[at]] = lines.currency[at]
        rows = np.array(opaque, dtype=np.int64)
        lines = lines.with_rows(
            rows, kind="equity", category="type2", held_through=lines.ids[rows], treatment=AS_TYPE_2
        )
        owners = np.array(list(contents), dtype=np.int64).repeat([len(content) for content in contents.values()])
        held = _held_by(Holdings.joined(list(contents.values())), lines, owners)
        kept = np.flatnonzero(~lines.of_kind("investment_fund"))
        return Holdings.joined([lines.take(kept), held]).take(np.argsort(np.append(kept, owners), kind="stable"))

    def _content(self, written: str, line: str, beside: TptFile | None, within: tuple[str, ...]) -> Holdings | None:
        """The lines of a fund that is worth 1, with those of the funds that it holds. None if it is not known."""
        if name := self._component_names.get(label(written or line)):
            return self._resolved(name, lambda: self.components[name], None, within)
        path, _, fund = written.partition("#")
        if Path(path).suffix.lower() in _SUFFIXES:
            if path not in self._files:
                self._files[path] = self.open_file(path)
            file = self._files[path]
            return self._of_file(file, file.choose(fund, line), within)
        wanted = written or line
        for file in filter(None, (beside, self._by_id.get(label(wanted)))):
            if fund_id := file.find(wanted):
                return self._of_file(file, fund_id, within)
        if written:
            guess = f' (is it "{near}"?)' if (near := nearest(written, self.components)) else ""
            raise InputError(f"is neither a name in components{guess}, nor a TPT file, nor a fund in tpt_folder")
        return None

    def _of_file(self, file: TptFile, fund_id: str, within: tuple[str, ...]) -> Holdings:
        name = f"{file.name}#{fund_id}" if len(file.fund_ids) > 1 else file.name

        def lines() -> Holdings | None:
            fund = file.fund(fund_id)
            if fund is None:
                return None
            self.tpt_funds[name] = fund
            self._leis[name] = fund.leis
            return fund.lines

        return self._resolved(name, lines, file, within)

    def _resolved(
        self, name: str, read: Callable[[], Holdings | None], file: TptFile | None, within: tuple[str, ...]
    ) -> Holdings:
        if name in within:
            raise InputError(f"holds itself: {' holds '.join((*within[within.index(name) :], name))}")
        if name not in self._contents:
            if (lines := read()) is None:
                raise _Unreadable

            def refuse(at: int, reason: str) -> None:
                is_a_circle = reason.startswith("holds itself")
                raise InputError(
                    reason if is_a_circle else f'holds "{lines.look_through[at] or lines.ids[at]}", which {reason}'
                )

            self._contents[name] = self._expanded(lines, refuse, file, (*within, name))
        return self._contents[name]


def _place(funds: list[str]) -> str:
    more = f" and {len(funds) - _MOST_NAMED:,} more" if funds[_MOST_NAMED:] else ""
    return f"look_through, {', '.join(funds[:_MOST_NAMED])}{more}"


def _held_by(contents: Holdings, funds: Holdings, owners: Integers) -> Holdings:
    """`contents` are those of funds worth 1, and `owners` has for each of their lines its row in `funds`."""
    ids: Labels = funds.ids[owners] + " / " + contents.ids
    book_values = np.where(np.isnan(funds.book_value), funds.market_value, funds.book_value)
    return replace(
        contents.times(funds.market_value[owners]),
        ids=ids,
        fund=funds.fund[owners],
        currency=np.where(among(contents.currency, ""), funds.currency[owners], contents.currency),
        held_through=funds.ids[owners],
        book_value=book_values[owners] * contents.market_value,
        is_rolled=contents.is_rolled | (funds.is_rolled[owners] & contents.may_be_rolled),
        may_be_rolled=contents.may_be_rolled & ~funds.is_rolled[owners],
    )
