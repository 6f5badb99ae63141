"""The pages of a report that show the solvency position."""

from collections.abc import Mapping
from typing import Any

from bestimate.capital.aggregation import contributions
from bestimate.reports.charts import chart
from bestimate.reports.pages import Book, Field, Figure, Page
from bestimate.reports.styles import MONEY, PERCENT, SIGNED_PERCENT, WHOLE
from bestimate.simulation.jackknife import central, estimate_of
from bestimate.studies.charges import Tree
from bestimate.studies.sensitivities import Outcome
from bestimate.studies.solvency import Solvency

_NAMES = {"nonlife": "Non-life", "va": "VA", "2016": "Rules of 2016", "default": "Counterparty default"}


def named(key: str) -> str:
    return _NAMES.get(key) or key[0].upper() + key[1:].replace("_", " ")


def simulated(label: str, figure: Any, number_format: str = MONEY, **look: Any) -> Figure:
    own = estimate_of(figure)
    return Figure(
        label,
        own.value,
        number_format,
        own.standard_error if own.standard_error > 1e-12 * abs(own.value) else None,
        **look,
    )


def numbers(charges: Mapping[str, Any]) -> dict[str, float]:
    return {name: central(own) for name, own in charges.items()}


def shock_results(charges: Mapping[str, Any], tree: Tree | None = None) -> dict[str, Any]:
    market = {name: own for name, own in charges.items() if name.startswith(("interest", "equity", "currency"))}
    life = {name: own for name, own in charges.items() if name not in market}
    if tree is None:
        return {"market": numbers(market), "life": numbers(life)}
    lapses = {name: own for name, own in life.items() if name.startswith("lapse")}
    return {
        "bscr": central(tree.bscr),
        **numbers(tree.modules),
        "intangible": tree.intangible,
        "market": numbers(market | tree.market | {"total": tree.modules["market"]}),
        "life": numbers(lapses | tree.life | {"total": tree.modules["life"]}),
    }


def euler(own: Solvency) -> dict[str, float]:
    """Each risk's part of the gross BSCR."""
    settings, gross = own.position.insurer.case.settings, own.gross
    direction = own.losses.worst("interest_down", "interest_up").removeprefix("interest_")
    parts = {}
    for module, share in contributions("bscr", numbers(gross.modules), settings.regime, rules=settings.rules).items():
        parts[module] = float(share)
        if module in ("market", "life"):
            within = contributions(module, numbers(getattr(gross, module)), settings.regime, direction, settings.rules)
            parts |= {risk: float(share * part / (sum(within.values()) or 1.0)) for risk, part in within.items()}
    return parts | {"intangible": gross.intangible}


def outcome_results(outcome: Outcome) -> dict[str, Any]:
    return vars(outcome) | {"solvency_ratio": outcome.ratio}


def solvency_results(own: Solvency) -> dict[str, Any]:
    adjustments = {name: getattr(own, name) for name in ("operational", "absorbed_by_provisions", "absorbed_by_tax")}
    scr: dict[str, Any] = {
        "total": central(own.scr),
        "standard_error": estimate_of(own.scr).standard_error,
        **numbers(adjustments),
    }
    scr |= shock_results(own.losses.gross, own.gross) | {
        "net": shock_results(own.losses.net, own.net),
        "contributions": euler(own),
    }
    return {
        "scr": scr,
        "assets": own.position.assets,
        "risk_margin": own.risk_margin,
        "deferred_tax_liability": central(own.deferred_tax),
        "own_funds": central(own.own_funds),
        "solvency_ratio": Outcome.of(own).ratio,
        "mcr": own.mcr,
        "mcr_ratio": central(own.own_funds) / own.mcr if own.mcr else None,
        "solvency_1_margin": own.solvency_1_margin,
    }


def solvency_figures(own: Solvency) -> list[Figure]:
    return [
        *([simulated("Solvency ratio", own.ratio, PERCENT, total=True)] if central(own.scr) else []),
        simulated("Own funds", own.own_funds, indent=1),
        simulated("SCR", own.scr, indent=1),
        *([Figure("MCR ratio", central(own.own_funds) / own.mcr, PERCENT)] if own.mcr else []),
        Figure("MCR", own.mcr, MONEY, indent=1),
        Figure("Solvency I margin", own.solvency_1_margin, MONEY),
    ]


def draw_charges(book: Book, own: Solvency, summary: Page) -> None:
    page = book.page(
        "Charges",
        "The tree of charges",
        "Net charges let discretionary benefits move. Contributions add up to the gross BSCR.",
    )
    parts, rows = euler(own), list[tuple[str, Any, Any, float | None]]()
    for module in own.gross.modules:
        rows.append((named(module), own.gross.modules[module], own.net.modules[module], parts[module]))
        gross, net = getattr(own.gross, module, {}), getattr(own.net, module, {})
        rows += [(f"    {named(risk)}", gross[risk], net[risk], parts[risk]) for risk in gross]
        if gross:
            rows.append(
                (
                    "    Diversification",
                    rows[-1 - len(gross)][1] - sum(gross.values()),
                    rows[-1 - len(gross)][2] - sum(net.values()),
                    None,
                )
            )
    trees = (own.gross, own.net)
    saved = [tree.bscr - tree.intangible - sum(tree.modules.values()) for tree in trees]
    rows += [
        ("Diversification", saved[0], saved[1], None),
        ("Intangible assets", own.gross.intangible, own.net.intangible, parts["intangible"]),
        ("BSCR", own.gross.bscr, own.net.bscr, central(own.gross.bscr)),
    ]
    labels, before, after, shares = zip(*rows, strict=True)
    amounts = [Field(title, list(map(central, values)), MONEY) for title, values in (("Gross", before), ("Net", after))]
    page.table([Field("Risk", labels), *amounts, Field("Contribution", shares, MONEY)], total_row=True)
    page.figures(
        "From the BSCR to the SCR",
        [
            simulated("BSCR", own.gross.bscr),
            simulated("Operational risk", own.operational),
            simulated("Absorbed by provisions", -own.absorbed_by_provisions),
            simulated("Absorbed by deferred tax", -own.absorbed_by_tax),
            simulated("SCR", own.scr, total=True),
        ],
    )
    leaves = [
        row
        for row in rows
        if row[3] is not None and row[0] not in ("Market", "Life", "BSCR") and central(row[1]) + central(row[2])
    ]
    leaves.sort(key=lambda row: -central(row[1]))
    if leaves:
        series = (Field(title, [central(row[at]) for row in leaves], MONEY) for at, title in ((1, "Gross"), (2, "Net")))
        risks, *placed = page.table([Field("By size", [row[0].strip() for row in leaves]), *series])
        for shown in (summary, page):
            chart(shown, "bars", "Charges, before diversification", risks, placed, height=340)
    years = max(int((own.future_scrs > 1e-4 * own.future_scrs.max()).sum()), 1)
    page = book.page("Risk margin", "Risk margin", "The SCR of the risks that cannot be hedged, as the book runs off.")
    year, scrs = page.table(
        [Field("Year", range(years), WHOLE), Field("SCR", own.future_scrs[:years], MONEY)], freeze=True
    )
    chart(page, "lines", "Future SCR", year, [scrs])


def draw_outcomes(
    page: Page, title: str, outcomes: Mapping[str, Outcome], bases: list[Outcome], charted: list[Page]
) -> None:
    """Each with the change in its ratio from its base."""
    own = list(outcomes.values())
    changes = [
        None if new.ratio is None or old.ratio is None else new.ratio - old.ratio
        for new, old in zip(own, bases, strict=True)
    ]
    names, _, _, ratios, _ = page.table(
        [
            Field(title, list(map(named, outcomes))),
            Field("Own funds", [each.own_funds for each in own], MONEY),
            Field("SCR", [each.scr for each in own], MONEY),
            Field("Ratio", [each.ratio for each in own], PERCENT),
            Field("Change", changes, SIGNED_PERCENT),
        ]
    )
    for shown in charted:
        chart(shown, "columns", f"Solvency ratio: {title.lower()}", names, [ratios], y_format="0%")


def draw_monthly(book: Book, monthly: Mapping[str, tuple[Outcome, Outcome]], months: int) -> None:
    page = book.page(
        "Smoothing",
        "The ratio month by month",
        "Today's insurer on each month's curve. Assets always follow the market.",
    )
    titles = ("The month's curve", f"Mean of {months} months")
    series = (Field(title, [pair[at].ratio for pair in monthly.values()], PERCENT) for at, title in enumerate(titles))
    dates, *ratios = page.table([Field("Month", list(monthly)), *series])
    chart(page, "columns", "Solvency ratio", dates, ratios, y_format="0%")
