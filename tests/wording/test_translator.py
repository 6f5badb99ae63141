"""How one text is worded. A tilde stands for a no-break space."""

import pytest

from bestimate.wording.translator import Translator
from bestimate.wording.verbatim import Verbatim


@pytest.mark.parametrize(
    ("english", "french"),
    [
        ("    Interest up", "    Hausse des taux"),
        ("Quantile 99.5%", "Quantile 99,5~%"),
        ("12,000 model points, 3 annuities, 5,000 scenarios.", "12~000 model points, 3 rentes, 5~000 scénarios."),
        ("Profits, with 2.5% of equity", "Profits, avec 2,5~% d'actions"),
        ("The fund Total, year by year", "Le fonds Total, année par année"),
        ("The annuity 1.5 of the fund Equity", "La rente 1.5 du fonds Equity"),
        ("Leak of the fund euro, in standard errors", "Écart de convergence : fonds euro, en erreurs types"),
        ("R0010", "R0010"),
        (
            'Total row 14 and 1,200 more, Value (amount): warning: "x" is not a number, so it counts as blank. Correct '
            "it, or clear it.",
            'Avertissement : Total ligne 14 et 1~200 de plus, Value (amount) : "x" n\'est pas un nombre : la cellule '
            "compte donc comme vide. Corrigez-la, ou videz-la.",
        ),
        (
            "Fund Cash: it holds no bonds, and buys none.",
            "Fonds Cash : il ne détient aucune obligation, et n'en achète pas.",
        ),
        ('Fund A.csv: column "Age" was ignored.', 'Fund A.csv : la colonne "Age" a été ignorée.'),
    ],
)
def test_words_and_numbers_change_and_the_users_names_do_not(english, french):
    translator = Translator("fr")
    assert translator.word(english) == french.replace("~", "\u00a0")
    assert translator.unworded == {}


def test_what_the_catalogue_lacks_stays_whole_and_is_recorded():
    translator = Translator("fr")
    texts = ["Goodwill", "Profits, with goodwill", "assets: warning: it has goodwill.", "None. It has goodwill."]
    assert [translator.word(text, "Summary") for text in texts] == texts
    assert translator.unworded == dict.fromkeys(texts, "Summary")


def test_a_word_may_have_another_meaning_on_one_sheet():
    translator = Translator("fr")
    assert [translator.word("Currency", sheet) for sheet in ("Charges", "TPT files")] == ["Change", "Devise"]


def test_a_verbatim_or_worded_text_is_left_alone():
    translator = Translator("fr")
    assert translator.word(Verbatim("Equity")) == "Equity"
    assert translator.word(translator.word("Currency")) == "Change"  # which, as English, would become Variation


def test_an_indented_label_is_worded_whole_and_as_its_sheet_has_it():
    translator = Translator("fr")
    assert translator.word("    Lapse up", "S.26.03") == "    Risque de hausse des taux de cessation"
    assert translator.word("    Type 1: strategic") == "    Actions de type 1 : participations stratégiques"
