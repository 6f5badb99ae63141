"""The columns that describe a person: sex, table, and a birth date or an age."""

import calendar
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bestimate.arrays import Flags, Floats, Integers
from bestimate.errors import InputError
from bestimate.inputs import quantities as q
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.dates import DATE
from bestimate.inputs.reading.kinds import TEXT
from bestimate.inputs.reading.tables import Table
from bestimate.inputs.settings import Settings
from bestimate.machine import refuse_beyond_memory
from bestimate.mortality.french import built_in_table
from bestimate.mortality.lives import Lives, Mortality, selection_ages
from bestimate.mortality.table import LifeTable

_BYTES_A_ROW_AND_YEAR = 48
"""Deaths, lapses and costs by year, before and after a shock."""

ID_WORDS = (
    "identifiant",
    "policy",
    "policy id",
    "policy number",
    "police",
    "n° police",
    "numéro de police",
    "contrat",
    "matricule",
)
ID_TRADE_WORDS = (
    "policy no",
    "pol no",
    "policy ref",
    "contract id",
    "contract number",
    "n° contrat",
    "numéro de contrat",
    "model point",
    "member id",
)
ISSUE_DATE_WORDS = (
    *("date d'effet", "date effet", "date de souscription", "date souscription", "date d'adhésion"),
    *("inception date", "date of issue", "start date", "commencement date", "effective date", "entry date"),
)
BIRTH_DATE_WORDS = ("date de naissance", "date naissance", "naissance", "date of birth", "dob")
BIRTH_YEAR_WORDS = ("année de naissance", "année naissance", "year of birth", "génération")

PERSON_COLUMNS = (
    Column("sex", q.SEX, ("sexe", "gender", "genre"), required=True, help="M, F or unisex"),
    Column(
        "birth_date", DATE, BIRTH_DATE_WORDS, help="Give this or the age", trade_words=("born", "né le", "né(e) le")
    ),
    Column("age", q.TIME.usually(0, 110), help="Exact age on the valuation date"),
    Column(
        "birth_year",
        q.YEAR,
        BIRTH_YEAR_WORDS,
        help="With an age; by default the year in which that exact age places the birth",
    ),
)
TABLE_COLUMN = Column(
    "table", TEXT, ("table de mortalité", "life table"), help="The life table, if not that of the sex"
)
_OTHER_WORDS_FOR_A_SPOUSE = (
    "dependant",
    "dependent",
    "dependant's",
    "spouse's",
    "conjoint",
    "second life",
    "reversion",
)
SPOUSE_COLUMNS = tuple(
    Column(
        f"spouse_{column.name}",
        column.kind,
        tuple(
            form.format(word)
            for word in (column.name, *column.aliases)
            for form in ("spouse {}", "{} conjoint", "{} du conjoint", "{} réversataire", "{} du réversataire")
        ),
        help=f"As {column.name}, where there is a reversion",
        trade_words=tuple(
            f"{person} {word}" for word in (column.name, *column.aliases) for person in _OTHER_WORDS_FOR_A_SPOUSE
        ),
    )
    for column in PERSON_COLUMNS
)
SAVER_COLUMNS = (
    replace(PERSON_COLUMNS[0], required=False),
    *PERSON_COLUMNS[1:],
    TABLE_COLUMN,
    Column(
        "death_rate",
        q.SHARE.usually(0, 0.3),
        ("taux de décès",),
        help="A flat yearly rate, in place of a sex and an age",
    ),
)


def exact_ages(births: NDArray[Any], on: date) -> Floats:
    """Whole years, plus the days since the last birthday over the days between it and the next."""
    months = births.astype("datetime64[M]")
    day_of_month, today = births - months, np.datetime64(on)

    def birthday(ages: Integers) -> NDArray[Any]:
        # 29 February falls on 1 March in other years.
        days: NDArray[Any] = (months + 12 * ages).astype("datetime64[D]") + day_of_month
        return days

    whole = on.year - _years(births)
    whole -= birthday(whole) > today
    ages: Floats = whole + (today - birthday(whole)) / (birthday(whole + 1) - birthday(whole))
    return ages


def years_since(table: Table, date_column: str, years_column: str, on: date) -> Floats:
    """The years as given, or those since the date where they are not. Where neither is given, their default."""
    years: Floats = table[years_column].copy()
    is_dated = ~np.isnat(table[date_column])
    is_used = is_dated & ~table.given(years_column)
    table.refuse(is_used & (table[date_column] > np.datetime64(on)), date_column, f"is after the valuation date, {on}")
    elapsed = np.full(len(table), np.nan)
    elapsed[is_dated] = exact_ages(table[date_column][is_dated], on)
    table.warn(
        ~is_used & (np.abs(elapsed - years) > 1),
        years_column,
        f"it is over a year from what {date_column} gives, and was used. Correct one of them.",
    )
    years[is_used] = np.maximum(elapsed[is_used], 0)
    return years


def years_of_birth(ages: Floats, on: date) -> Floats:
    """The year of the birth date that gives each exact age. A whole age has its birthday on that very day."""
    whole = np.floor(ages)
    if (on.month, on.day) == (12, 31):  # every birthday of the year has come
        return on.year - whole
    days_since_birthday = np.rint((ages - whole) * (366 if calendar.isleap(on.year) else 365))
    birthday_was_last_year = days_since_birthday >= on.timetuple().tm_yday
    years: Floats = on.year - whole - birthday_was_last_year
    return years


def _years(dates: NDArray[Any]) -> Integers:
    return dates.astype("datetime64[Y]").astype(np.int64) + 1970


@dataclass
class Census:
    """Reads the people of one table, and gathers the life tables that they need."""

    table: Table
    settings: Settings
    find_life_table: Callable[[str], LifeTable]
    _life_tables: dict[str, LifeTable] = field(default_factory=dict)

    @property
    def mortality(self) -> Mortality:
        constant_force = self.settings.mortality.deaths_within_year == "constant-force"
        return Mortality(tuple(self._life_tables.values()) or (built_in_table("TGH05"),), constant_force)

    def lives(self, prefix: str = "", needed: Flags | None = None, seniority: Floats | None = None) -> Lives:
        """The people in the columns that start with `prefix`, in the rows where they are `needed`.

        A select table takes them as selected `seniority` years ago.
        """
        table = self.table
        needed = np.ones(len(table), dtype=bool) if needed is None else needed
        table.refuse(
            needed & ~table.given(prefix + "sex"),
            prefix + "sex",
            f"is blank, and {'a reversion' if prefix else 'a row without death_rate'} needs it",
        )
        ages, birth_years = self._ages(prefix, needed)
        lives = self._selected(Lives(self._table_indices(prefix, needed), ages, birth_years), prefix, needed, seniority)
        checked = np.flatnonzero(needed & table.sound)
        mortality, dated = self.mortality, table.given(prefix + "birth_date")
        for at, reason in mortality.uncovered(lives.take(checked)).items():
            row = int(checked[at])
            table.refuse_row(row, prefix + ("birth_date" if dated[row] else "age"), f"cannot be valued: {reason}")
        if late := int(mortality.after_last_generation(lives.take(checked)).sum()):
            who = "spouses" if prefix else "people"
            table.findings.note(
                f"{table.name}: warning: {late:,} {who} born after their table's last generation use that one."
            )
        return lives

    def without_multiplier(self) -> "Census":
        """With the same tables in the same order, as they are published."""
        tables = {name: self.find_life_table(name) for name in self._life_tables}
        return Census(self.table, self.settings.changed(mortality_multiplier=1.0), self.find_life_table, tables)

    def moved(self, lives: Lives, column: str, needed: Flags) -> Lives:
        """Onto the tables that this column names, in the rows where it names one."""
        named = needed & self.table.given(column)
        indices = lives.table.copy()
        self._name_tables(column, named, indices)
        moved = replace(lives, table=indices)
        for at, reason in self.mortality.uncovered(moved.take(named)).items():
            self.table.refuse_row(int(np.flatnonzero(named)[at]), column, reason, quoting=False)
        return moved

    def _selected(self, lives: Lives, prefix: str, needed: Flags, seniority: Floats | None) -> Lives:
        is_select = np.array([bool(table.selection_ages) for table in self.mortality.tables])
        if not is_select.any():
            return lives
        years = np.full(lives.age.size, np.nan) if seniority is None else seniority
        text = "it is a select table and the row has no seniority, so its ultimate rates were used."
        cure = "" if seniority is None else " Give the seniority or the issue_date."
        self.table.warn(needed & is_select[lives.table] & np.isnan(years), f"{prefix}table", text + cure)
        return replace(lives, selected_at=selection_ages(lives.age, years))

    def _ages(self, prefix: str, needed: Flags) -> tuple[Floats, Integers]:
        table, today = self.table, self.settings.valuation_date
        date_column, age_column, year_column = (prefix + name for name in ("birth_date", "age", "birth_year"))
        if needed.any() and not (table.has(date_column) or table.has(age_column)):
            cure = "add one, or map a heading or a constant to it"
            raise InputError(f"{table.name}: there is no column {date_column} or {age_column}; {cure}")
        births, ages, years = table[date_column], np.nan_to_num(table[age_column]), table[year_column]
        dated, aged = ~np.isnat(births), table.given(age_column)
        blank_column = date_column if table.has(date_column) else age_column
        table.refuse(needed & ~dated & ~aged, blank_column, "is blank, and a birth date or an age is needed")
        table.refuse(needed & (births > np.datetime64(today)), date_column, f"is after the valuation date, {today}")
        birth_years = np.where(np.isnan(years), years_of_birth(ages, today), years).astype(np.int64)
        if (odd := np.flatnonzero(needed & ~dated & table.sound & (np.abs(today.year - ages - birth_years) > 2))).size:
            table.findings.note(
                f"{table.name}: warning: {year_column} does not fit the age in {odd.size:,} rows, "
                f"from {table.place(odd[0])}; both are used as given."
            )
        if dated.any():
            stated, ages[dated], birth_years[dated] = (
                ages.copy(),
                exact_ages(births[dated], today),
                _years(births[dated]),
            )
            clash = needed & dated & aged & (np.abs(stated - ages) > 1)
            table.refuse(clash, age_column, lambda at: f"contradicts the birth date, which gives {ages[at]:.2f}")
            table.refuse(needed & dated & (np.abs(years - birth_years) > 0), year_column, "contradicts the birth date")
        return ages, birth_years

    def _table_indices(self, prefix: str, needed: Flags) -> Integers:
        table, indices = self.table, np.zeros(len(self.table), np.int64)
        table_column = prefix + "table"
        named = needed & table.given(table_column) & table.sound
        for sex, key in (("M", "male_table"), ("F", "female_table"), ("unisex", "unisex_table")):
            if (chosen := needed & ~named & (table[prefix + "sex"] == sex)).any():
                try:
                    indices[chosen] = self._index(self.settings.value_of(key))
                except InputError as error:
                    raise InputError(f"settings, {key}: {error}") from None
        self._name_tables(table_column, named, indices)
        return indices

    def _name_tables(self, table_column: str, named: Flags, indices: Integers) -> None:
        table = self.table
        for name in dict.fromkeys(table[table_column][named]):
            chosen = named & (table[table_column] == name)
            try:
                indices[chosen] = self._index(name)
            except InputError as error:
                for at in np.flatnonzero(chosen).tolist():
                    table.refuse_row(at, table_column, str(error), quoting=False)

    def _index(self, name: str) -> int:
        if name not in self._life_tables:
            self._life_tables[name] = self.find_life_table(name).scaled(self.settings.mortality.mortality_multiplier)
        return list(self._life_tables).index(name)


def ages_and_death_rates(
    table: Table, settings: Settings, find_life_table: Callable[[str], LifeTable], seniority: Floats | None = None
) -> tuple[Floats, Floats]:
    """For savers. The rates have rows down, and the years to the horizon across. An age that is not given is NaN."""
    needed = _BYTES_A_ROW_AND_YEAR * len(table) * settings.simulation.horizon
    refuse_beyond_memory(needed, f"{table.name}: a table of {len(table):,} rows", "group them, or lower horizon")
    census, by_table = Census(table, settings, find_life_table), ~table.given("death_rate")
    lives, chosen = census.lives(needed=by_table, seniority=seniority), by_table & table.sound
    rates = np.outer(
        np.minimum(np.nan_to_num(table["death_rate"]) * settings.mortality.mortality_multiplier, 1),
        np.ones(settings.simulation.horizon),
    )
    survival = census.mortality.survival(lives.take(chosen), np.arange(settings.simulation.horizon + 1.0))
    rates[chosen] = 1 - survival[:, 1:] / np.maximum(survival[:, :-1], 1e-300)
    return np.where(table.given("age") | table.given("birth_date"), lives.age, np.nan), rates
