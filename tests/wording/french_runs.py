"""Small runs, in French, that between them draw every sheet of every study."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bestimate.catalogue import STUDIES, TEMPLATES, read_case
from bestimate.reports.pages import Workbook
from bestimate.reports.report import drawn_workbook
from bestimate.simulation.blocks import ALL_CORES

FEW = {"scenarios": 64, "horizon": 30}
ONE_VALUATION = FEW | {"sensitivities": False}
FEW_NESTED = FEW | {"outer_scenarios": 1000, "inner_scenarios": 16, "horizon": 4}


@dataclass(frozen=True)
class Run:
    study: str
    template: str
    settings: dict[str, Any] = field(default_factory=dict)

    def workbook(self) -> Workbook:
        return french_workbook(self.study, TEMPLATES[self.template].path, self.settings)


RUNS = {
    "valuation": Run("run", "case", FEW),
    "protection": Run("run", "protection"),
    "small fund": Run("run", "small-fund", ONE_VALUATION),
    "liabilities alone": Run("run", "ruin", FEW | {"group_by": "age"}),
    "change": Run("change", "small-fund", FEW | {"opening_case": str(TEMPLATES["nested"].path)}),
    "check": Run("check", "case", FEW),
    "curve": Run("curve", "case"),
    "impact": Run("impact", "case"),
    "scenarios": Run("scenarios", "case", FEW),
    "real-world scenarios": Run("scenarios", "ruin", FEW | {"world": "real-world"}),
    "ruin": Run("ruin", "ruin", {"scenarios": 400}),
    "allocation": Run("allocate", "allocation", FEW | {"mixes": 2}),
    "screening": Run("nested", "nested", FEW_NESTED),
    "regression": Run("nested", "nested", FEW_NESTED | {"nested_method": "regression"}),
}


def french_workbook(study: str, source: Path, settings: dict[str, Any]) -> Workbook:
    case = read_case(STUDIES[study], source, settings | {"language": "fr"})
    workbook = drawn_workbook(STUDIES[study].run(case, ALL_CORES), case)
    workbook.finish()
    return workbook
