"""A validator finds each article by its number, and the figures that its docstring quotes are those that are used."""

import ast
from pathlib import Path

import pytest

import bestimate.capital
from bestimate.rules.figures import STATUTORY

DOCSTRINGS = [
    " ".join(ast.get_docstring(node).split())
    for file in Path(bestimate.capital.__file__).parent.glob("*.py")
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
    if isinstance(node, ast.FunctionDef) and ast.get_docstring(node)
]
FIGURES = {
    "37(1)": ["risk_margin_taper.floor.2027"],
    "39": ["by_regime.cost_of_capital.2016", "by_regime.cost_of_capital.2027"],
    "137": ["mortality_shock"],
    "138": ["longevity_shock"],
    "142(2)": ["lapse_shock"],
    "142(3)": ["lapse_shock"],
    "142(6)": ["mass_lapse", "mass_lapse_of_groups"],
    "204(1)": ["operational.share.bscr", "operational.share.linked_expenses"],
    "204(3)": ["operational.share.premiums", "operational.share.growth"],
    "204(4)": ["operational.share.provisions"],
    "206(1)": [],
    "207(1)": [],
    "248(1)": [],
    "248(2)": ["mcr.share.least", "mcr.share.most"],
    "251:": [f"mcr.share.{base}" for base in ("guaranteed", "discretionary", "linked", "other", "at_risk")],
}


def figure_at(address):
    name, *cell = address.split(".")
    return STATUTORY[name].cell(*reversed(cell)) if cell else STATUTORY.figure(name)


@pytest.mark.parametrize("article", FIGURES)
def test_an_article_has_one_function_which_quotes_its_figures(article):
    (docstring,) = [text for text in DOCSTRINGS if text.startswith(f"Article {article}")]
    for address in FIGURES[article]:
        assert f" {abs(figure_at(address)) * 100:g}%" in docstring
