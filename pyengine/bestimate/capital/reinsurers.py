"""What the insurer would lose if a reinsurer defaulted, Articles 192(2) and 196."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.balance_sheet.position import Position
from bestimate.capital.aggregation import aggregate
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.life import LAPSE_SHOCKS
from bestimate.capital.losses import Losses
from bestimate.rules.figures import Rules


def reinsurance_loss(recoverable: float, mitigated: float, collateral: float, rules: Rules) -> float:
    """Article 192(2): 50% x (the recoverable + 50% x its mitigation) - 50% x the collateral, and at least 0."""
    at_stake = recoverable + rules.figure("reinsurance_mitigation") * mitigated
    return max(rules.figure("reinsurance_loss") * at_stake - rules.figure("reinsurance_collateral") * collateral, 0.0)


def _life_charge(life: Losses, treaties: list[int], inputs: CapitalInputs) -> float:
    """Gross, as it would be without those treaties, whose gains in each shock then go."""
    losses = {
        shock: max(loss.signed_gross + sum(loss.recovered[at] for at in treaties), 0.0) for shock, loss in life.items()
    }
    risks = {risk: loss for risk, loss in losses.items() if risk not in LAPSE_SHOCKS}
    risks["lapse"] = max(losses[shock] for shock in LAPSE_SHOCKS)
    risks["disability"] += inputs.disability_charge
    return aggregate("life", risks, inputs.regime, rules=inputs.rules).value


def reinsurers(position: Position, life: Losses, inputs: CapitalInputs) -> tuple[Holdings, Floats]:
    """A line for each reinsurer, with all its treaties, and its loss given default. The lines belong to no book."""
    recoverables = position.recoverables
    by_name: dict[str, list[int]] = {}
    for at, recoverable in enumerate(recoverables):
        by_name.setdefault(recoverable.treaty.single_name, []).append(at)
    losses = [
        reinsurance_loss(
            recoverable=sum(recoverables[at].value for at in places),
            mitigated=max(_life_charge(life, places, inputs) - _life_charge(life, [], inputs), 0.0),
            collateral=sum(recoverables[at].treaty.collateral for at in places),
            rules=inputs.rules,
        )
        for places in by_name.values()
    ]
    treaties = [recoverables[places[0]].treaty for places in by_name.values()]
    lines = Holdings.of(
        len(treaties),
        number=position.insurer.line_count,
        issuer=list(by_name),
        issuer_name=[treaty.reinsurer for treaty in treaties],
        counterparty="insurer",
        quality=[treaty.quality for treaty in treaties],
        solvency_ratio=[treaty.solvency_ratio for treaty in treaties],
    )
    return lines, np.array(losses)
