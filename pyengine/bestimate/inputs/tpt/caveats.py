"""What single rows of a TPT file leave in doubt: the field, what was assumed, and the cure."""

from typing import NamedTuple

from bestimate.inputs.tpt.rows import Row


class Caveat(NamedTuple):
    field: str
    text: str


class Caveats(dict[Caveat, set[int]]):
    """The numbers of the file's rows to which each applies."""

    def add(self, caveat: Caveat, row: Row) -> None:
        self.setdefault(caveat, set()).add(row.number)


SHORT = Caveat(
    "value",
    "it is a short position or a borrowing, so it gains nothing in the equity, property and spread shocks. It may "
    "offset a holding only if it meets Articles 208 to 215; in that case, net the two rows.",
)
NOT_A_HEDGE = Caveat(
    "rolling",
    "EPM says that this derivative is no hedge, so it gains nothing when shares fall. If it meets Articles 208 to 215, "
    "ask the manager to write Y or N there.",
)
NO_EXPIRY = Caveat(
    "maturity",
    "it does not give the derivative's own expiry, so a hedge that is not rolled counts for three months (Article "
    "209). Ask the manager for that date.",
)
NO_EXPOSURE = Caveat(
    "exposure",
    "it is blank or only repeats the market value, so the derivative's size and side come from its quantity or its "
    "nominal. Ask the manager for signed exposures.",
)
NO_SIZE = Caveat(
    "exposure",
    "no field gives the size of this position, so it is charged on its market value alone, which may be far too "
    "little. Ask the manager for its exposure.",
)
FUTURE_SIZES_DIFFER = Caveat(
    "exposure",
    "it was taken as the future's size, though its nominal or its quantity gives one that is far from it. Ask the "
    "manager which is right.",
)
OPTION_SIZES_DIFFER = Caveat(
    "quantity",
    "with the contract size and the price, it does not give the size that the option's exposure and delta, or its "
    "nominal, give. The size that most fields support was taken, or else that of the exposure. Ask the manager which "
    "is right.",
)
OPTION_SIDES_DIFFER = Caveat(
    "quantity",
    "the option's quantity, market value and exposure do not agree on whether it is bought or sold, so its side may "
    "be wrong. Check the line's losses, and ask the manager for signed amounts.",
)
PUT_OR_CALL = Caveat(
    "side", "it was followed, though the CIC code says the opposite. Ask the manager whether it is a call or a put."
)
LEGS_ALIKE = Caveat(
    "rate_type",
    "nothing tells which leg of the contract bears its risk, so the fund is taken to have bought the shares or sold "
    "the protection. Ask the manager to mark the leg that pays interest.",
)
CURRENCY_SIDE = Caveat(
    "other_exposure",
    "it does not settle which currency is bought. A forward's exposure is taken to be in its quotation currency, and "
    "that of a future or an option in its underlying. Check the currency charge, and ask the manager for both signed "
    "legs.",
)
NO_UNDERLYING_STEP = Caveat(
    "underlying_step",
    "it gives no step, so the credit derivative is shocked as on an unrated name, which is less than for a step of 4 "
    "or worse. Field 59 is taken as the counterparty's. Ask the manager for the step of the underlying.",
)
UNREADABLE_STEP = Caveat(
    "step",
    "neither it nor the rating can be read, so the line is unrated, which may lower its charge. Write a step from 0 "
    "to 6, or 9 for none.",
)
NO_CODE = Caveat(
    "cic",
    "it is no CIC code, so this debt is taken as a corporate bond, or as a securitisation if field 56 says so. Ask "
    "the manager for its code.",
)
NOT_CODED_AS_SECURITISATION = Caveat(
    "securitisation",
    "it names a securitisation, but the CIC code does not, so the line has the lower shock of a bond or a loan. Ask "
    "the manager which is right.",
)
NO_TYPOLOGY = Caveat(
    "securitisation",
    "it names no type of securitisation, so the line is taken not to be STS, and a structured note not to be "
    "securitised. Ask the manager for its letter.",
)
UNKNOWN_SUPRANATIONAL = Caveat(
    "issuer",
    "its supranational issuer was not recognised as one that Article 180(2) exempts, so it counts as a corporate bond. "
    "If it is exempt, ask the manager to write its name in full.",
)
REGION_SAID_UNLISTED = Caveat(
    "guarantee",
    "N says that Regulation 2015/2011 does not list this region or local authority, so it is not exempt, though most "
    "of its country's are. If it is listed, ask the manager to write Y.",
)
FRENCH_LOCAL_AUTHORITY = Caveat(
    "guarantee",
    "it is blank for a French local authority, which was taken as exempt. That is right only for a région, a "
    "département or a commune (Regulation 2015/2011). Ask the manager to write Y or N.",
)
COUPON_UNIT = Caveat(
    "coupon",
    "the fund's prices do not show whether its coupons are in percent or are fractions, and the likelier was taken. "
    "Check coupon_unit in the fund's summary; a coupon written with its % sign leaves no doubt.",
)
