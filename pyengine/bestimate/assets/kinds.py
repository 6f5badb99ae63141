"""The kinds of holding, and the families that are priced or charged alike."""

BONDS = ("bond", "indexed_bond", "floating_rate_note", "loan", "term_deposit")
"""Those of Article 176."""
DEBT = (*BONDS, "securitisation", "mortgage")
"""Priced from their payments, at a spread."""

OF_STATES = ("government", "sovereign", "regional")
"""The categories of the bonds of states and of their regions."""

IN_LEGS = ("interest_swap", "currency_forward", "currency_swap", "rate_future")
"""Held as one line for each leg. The last two come only from a fund manager's file."""
ON_A_NAME = ("equity_future", "equity_option", "credit_default_swap", "rate_future")
"""Two of these may have the same terms and yet be on different things."""
RATE_OPTIONS = ("swaption", "cap", "floor")
EQUITY_DERIVATIVES = ("equity_option", "equity_future")
DERIVATIVES = (*IN_LEGS, *RATE_OPTIONS, *EQUITY_DERIVATIVES, "credit_default_swap")

FOLLOWING_RATES = (*DEBT, *DERIVATIVES)
"""They need the curve of their currency."""
FOLLOWING_EQUITY = ("equity", *EQUITY_DERIVATIVES)
OUTSIDE_FUNDS = ("reinsurance", "receivable", "overdue_receivable", "intangible")
"""A euro fund cannot hold these as lines of its own."""
AT_FACE_VALUE = ("cash", *OUTSIDE_FUNDS)
"""They have an amount, and no price."""

STATED_SHOCKS = (
    "interest_up",
    "interest_down",
    "equity_type_1",
    "equity_other",
    "property",
    "spread",
    "currency_up",
    "currency_down",
)
"""Those under which the user values a line of the kind `other`."""
