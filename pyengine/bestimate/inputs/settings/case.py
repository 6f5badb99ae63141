"""The settings that say what a case is, and how its files are read."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, ClassVar, Literal

from bestimate.inputs import quantities as q
from bestimate.inputs.reading.dates import DATE
from bestimate.inputs.reading.kinds import TEXT, Choice
from bestimate.inputs.reading.numbers import Number
from bestimate.rules.regimes import Regime
from bestimate.wording.translator import Language

CASE_FORMAT_VERSION = 1

_DECIMAL_MARK = Choice({"point": (".", "dot"), "comma": (",", "virgule")})
_LANGUAGE = Choice({"en": ("English", "anglais"), "fr": ("French", "français")})
_DATE_ORDER = Choice({"day-first": ("dmy", "jour"), "month-first": ("mdy", "mois")})


@dataclass(frozen=True, kw_only=True)
class CaseSettings:
    topic: ClassVar[str] = "The case"

    valuation_date: Annotated[date, DATE, "The date of the valuation"]
    regime: Annotated[Regime, q.REGIME, "The rules to apply; by default those in force on the valuation date"]
    currency: Annotated[
        str, TEXT, "The currency of the amounts and of the curve; with eiopa_file it may be a country"
    ] = "EUR"
    trace_policy: Annotated[
        str | None,
        TEXT,
        "The id of a policy, or the name of a book of cash_flows, whose projection the report shows in live formulas. "
        "Write table:id if two tables have that id",
    ] = None
    language: Annotated[
        Language, _LANGUAGE, "The language of the report; if it is left blank, the ribbon gives Excel's"
    ] = "en"
    format_version: Annotated[int, Number(1, whole=True), "The version of the case format"] = CASE_FORMAT_VERSION


@dataclass(frozen=True, kw_only=True)
class ReadingSettings:
    topic: ClassVar[str] = "Reading files"

    decimal_mark: Annotated[
        str | None,
        _DECIMAL_MARK,
        "The decimal mark of your files, needed only where a number such as 1,234 is ambiguous",
    ] = None
    date_order: Annotated[
        Literal["day-first", "month-first"] | None,
        _DATE_ORDER,
        "The order of day and month in your files, needed only where a date such as 03/04/1960 is ambiguous",
    ] = None
    tpt_folder: Annotated[
        str | None,
        TEXT,
        "A folder of fund managers' TPT files. An investment fund whose id or look_through is a file's field 1 takes "
        "its content from there",
    ] = None
    date_system: Annotated[
        int | None, Choice({1900: (), 1904: ()}), "The year from which Excel's date serials count in a text file"
    ] = None
