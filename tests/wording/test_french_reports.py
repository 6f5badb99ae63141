"""Whole reports in French."""

import io
import json
import re
import zipfile

import numpy as np
import openpyxl
import pytest

from bestimate.assembly.nested import kept_checkpoint
from bestimate.catalogue import STUDIES, TEMPLATES, read_case
from bestimate.errors import InputError
from bestimate.reports.pages import Workbook
from tests.cases import ANNUITIES, changed, results, write_case
from tests.products import cases
from tests.products.test_trace import GIVEN, ONE_OF_EACH, TABLES
from tests.wording.french_runs import RUNS, french_workbook
from tests.wording.missing import to_paste


def assert_all_worded(workbook):
    lacking = workbook.translator.unworded
    assert not lacking, f"give these their French, or mark them as verbatim:\n{to_paste(lacking)}"


def texts_in(sheet):
    return [cell for row in sheet.iter_rows(values_only=True) for cell in row if isinstance(cell, str)]


@pytest.mark.parametrize("name", RUNS)
def test_no_text_of_a_study_goes_unworded(name):
    assert_all_worded(RUNS[name].workbook())


@pytest.mark.parametrize("policy", ONE_OF_EACH)
def test_no_text_of_a_trace_goes_unworded(tmp_path, policy):
    tables = TABLES | {"assets": cases.assets(200_000, fund="euro")}
    written = {name: rows if isinstance(rows, str) else cases.table(*rows) for name, rows in tables.items()}
    folder = cases.write(tmp_path, cases.PLAIN | GIVEN, curve=cases.SLOPED, **written)
    assert_all_worded(french_workbook("run", folder, {"trace_policy": policy, "sensitivities": False}))


def test_no_text_of_eiopas_file_goes_unworded(release):
    assert_all_worded(french_workbook("curve", release, {}))


@pytest.fixture
def both_languages(tmp_path, cli):
    """The folders of results of a case whose ids and groups are words of the catalogue."""
    annuities = changed(changed(ANNUITIES, 2, "id", "Expenses"), 3, "id", "Equity")
    annuities = [[*row, group] for row, group in zip(annuities, ("product", "Cash", "Cash", "Tax"), strict=True)]
    case = write_case(tmp_path / "case", {"group_by": "product", "trace_policy": "Equity"}, annuities=annuities)
    for language in ("en", "fr"):
        assert cli("run", case, "--out", tmp_path / language, "--set", f"language={language}")[0] == 0
    return tmp_path / "en", tmp_path / "fr"


def test_only_the_workbook_changes_with_the_language(both_languages):
    english, french = both_languages
    assert results(english) | {"audit": 0} == results(french) | {"audit": 0}
    assert (english / "annuity_values.csv").read_bytes() == (french / "annuity_values.csv").read_bytes()
    in_english, in_french = (json.loads((folder / "tables.json").read_text())["tables"] for folder in both_languages)
    values = in_french["Audit"]["Value"]
    values[in_french["Audit"]["Setting"].index("language")] = "en"
    assert in_french == in_english


def test_the_users_ids_and_groups_are_not_translated(both_languages):
    report = openpyxl.load_workbook(both_languages[1] / "report.xlsx")
    assert {"Expenses", "Equity", "best_estimate"} <= set(texts_in(report["Contrats"]))
    assert {"Selon la colonne product", "Cash", "Tax", "Meilleure estimation"} <= set(texts_in(report["Rentes"]))
    assert "La rente Equity" in texts_in(report["Contrat détaillé"])


def test_charts_are_in_french_and_point_to_the_french_sheets(both_languages):
    path = both_languages[1] / "report.xlsx"
    with zipfile.ZipFile(path) as archive:
        charts = "".join(archive.read(name).decode() for name in archive.namelist() if "charts/chart" in name)
    sheets = {name.strip("'") for name in re.findall(r"<c:f>([^<]*)!", charts)}
    assert "Flux de trésorerie" in sheets
    assert sheets <= set(openpyxl.load_workbook(path).sheetnames)
    for title, axis_or_series in (("Effectifs en vie", "Début de l'année"), ("Taux zéro-coupon", "Avec VA")):
        assert title in charts
        assert axis_or_series in charts


def test_a_column_is_as_wide_as_its_french(both_languages):
    sheet = openpyxl.load_workbook(both_languages[1] / "report.xlsx")["Rentes"]
    assert sheet.column_dimensions["A"].width > len("Espérance de vie moyenne, en années")


def test_sheet_names_stay_short_enough_and_unlike_one_another():
    book = Workbook("Valuation", language="fr")
    for name in ("Country", "Countries", "Profit-sharing reserve"):
        book.page(name, name)
    names = openpyxl.load_workbook(io.BytesIO(book.finish())).sheetnames
    assert {"Pays", "Pays 2", "Provision pour participation au"} <= set(names)


def test_a_nested_run_resumes_from_a_checkpoint_kept_in_the_other_language(tmp_path):
    def checkpoint(**changes):
        settings = {"checkpoint": str(tmp_path / "kept.txt"), **changes}
        return kept_checkpoint(read_case(STUDIES["nested"], TEMPLATES["nested"].path, settings))

    checkpoint(language="en").keep("first", np.ones((1, 2)))
    assert list(checkpoint(language="fr").blocks) == ["first"]
    with pytest.raises(InputError, match="comes from other inputs"):
        checkpoint(language="fr", seed=99)
