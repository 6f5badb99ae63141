"""The risk margin of each line of business, Article 37(3)."""

from dataclasses import replace

from bestimate.balance_sheet.insurer import Insurer
from bestimate.balance_sheet.position import Position
from bestimate.books.book import LineOfBusiness
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.losses import Loss
from bestimate.capital.risk_margin import Reference, reference_scrs, risk_margin
from bestimate.capital.standard_formula import Solvency
from bestimate.simulation.simulated import total

ByLine = dict[LineOfBusiness, float]


def lines_held(position: Position) -> list[LineOfBusiness]:
    """The last one takes whatever names no line. It is other life, or else with-profits, if the insurer has it."""
    order = (LineOfBusiness.UNIT_LINKED, LineOfBusiness.WITH_PROFITS, LineOfBusiness.OTHER_LIFE)
    return [line for line in order if position.entries_of(line)]


def shared_out(amount: float, sizes: ByLine, position: Position) -> ByLine:
    """In proportion to the sizes that are positive. If none is, all goes where what names no line does."""
    weights = {line: max(size, 0.0) for line, size in sizes.items()}
    if not any(weights.values()):
        weights[(lines_held(position) or [LineOfBusiness.OTHER_LIFE])[-1]] = 1.0
    return {line: amount * weight / sum(weights.values()) for line, weight in weights.items()}


def margin_by_line(solvency: Solvency) -> ByLine:
    """The whole margin, shared in proportion to the margin that each line's own SCR would give it alone."""
    reference = solvency.revaluations.reference
    curve = solvency.position.market.curves.basic
    lines = lines_held(reference.position)
    alone = dict.fromkeys(LineOfBusiness, 0.0)
    for line in lines:
        takes_the_rest = line is lines[-1]
        inputs = _inputs_of(line, takes_the_rest, reference.position, solvency.inputs)
        scrs = reference_scrs(_part_of(reference, line, takes_the_rest), inputs)
        alone[line] = risk_margin(scrs, curve, inputs.regime, inputs.rules).value
    return shared_out(solvency.risk_margin.value, alone, reference.position)


def _part_of(reference: Reference, line: LineOfBusiness, takes_the_rest: bool) -> Reference:
    whole = reference.position
    is_chosen = [book.line is line or (book.line is None and takes_the_rest) for book in whole.insurer.books]
    places = [at for at, chosen in enumerate(is_chosen) if chosen]
    is_its_treaty = [chosen for chosen, value in zip(is_chosen, whole.values, strict=True) for _ in value.recoverables]

    def part(loss: Loss) -> Loss:
        return Loss(
            gross=total(loss.by_book[at].gross for at in places),
            net=total(loss.by_book[at].net for at in places),
            by_book=tuple(loss.by_book[at] for at in places),
            signed_gross=sum(loss.by_book[at].signed_gross for at in places),
            recovered=tuple(gain for gain, is_its in zip(loss.recovered, is_its_treaty, strict=True) if is_its),
        )

    insurer = Insurer(tuple(whole.insurer.books[at] for at in places))
    position = Position(insurer, whole.market, tuple(whole.values[at] for at in places))
    return Reference(position, {shock: part(loss) for shock, loss in reference.life.items()})


def _inputs_of(line: LineOfBusiness, takes_the_rest: bool, whole: Position, inputs: CapitalInputs) -> CapitalInputs:
    """Premiums that are stated for the whole insurer go by the size of the provisions outside units."""
    sizes = {
        other: abs(whole.best_estimate_of(other).value)
        for other in (LineOfBusiness.WITH_PROFITS, LineOfBusiness.OTHER_LIFE)
    }
    share = sizes.get(line, 0.0) / (sum(sizes.values()) or 1.0)
    earned, previous = (
        None if stated is None else share * stated for stated in (inputs.earned_premiums, inputs.previous_premiums)
    )
    inputs = replace(inputs, earned_premiums=earned, previous_premiums=previous)
    return inputs if takes_the_rest else replace(inputs, disability_charge=0.0, health_charge=0.0, nonlife_charge=0.0)
