"""The catalogue against the source, without a run."""

from collections import Counter
from string import Formatter

import pytest

from bestimate.wording.patterns import Pattern
from bestimate.wording.phrasebook import AMONG_NAMES, EVERYWHERE, Entry, entries
from tests.wording.missing import lacking_french, lacking_in_the_source, stale, to_paste
from tests.wording.source_texts import texts_of


def test_no_wording_in_the_source_lacks_its_french():
    lacking = lacking_in_the_source()
    assert not lacking, f"add to a file of wording/french, as docs/architecture.md says:\n{to_paste(lacking)}"


def test_each_french_uses_each_place_of_its_english_once():
    for entry in entries():
        fields = [field for _, field, _, _ in Formatter().parse(entry.french) if field is not None]
        count = len(Pattern.of(entry.english).places)
        assert entry.french.strip(), entry
        assert sorted(fields) in ([""] * count, list(map(str, range(count)))), entry


def test_no_english_has_two_entries_and_every_heading_is_understood():
    counts = Counter((entry.heading, entry.english) for entry in entries())
    assert [key for key, count in counts.items() if count > 1] == []
    for heading, english in counts:
        is_a_phrase_of_one_sheet = heading.startswith("sheet ") and not Pattern.of(english).places
        assert heading in (EVERYWHERE, AMONG_NAMES) or is_a_phrase_of_one_sheet, (heading, english)


def test_no_entry_is_stale():
    assert stale(entries()) == []


def test_an_entry_whose_english_has_changed_is_stale():
    kept = Entry("The fund {}, year by year", "")
    reworded = Entry("The fund {}, decade by decade", "")
    assert stale([kept, reworded]) == [reworded.english]


@pytest.mark.parametrize(
    "source",
    [
        'def read(table): table.warn(rows, "amount", f"it is {size:,.0f} too many")',
        'def read(findings):\n text = f"it is {size:,.0f} too many"\n findings.note(text)',
        'def value(): yield f"{table}: warning: it is {size:,.0f} too many"',
        'def value(): notes.append(f"it is {size:,.0f} too many")',
        'def value(): return Check("size", f"it is {size:,.0f} too many", 0, 1)',
    ],
)
def test_a_new_warning_is_found_and_is_printed_ready_to_paste(source):
    lacking = lacking_french(dict.fromkeys(texts_of(source), "new.py"), entries())
    assert to_paste(lacking) == '"it is {number} too many" = ""  # new.py'


def test_an_error_needs_no_french():
    assert texts_of('def warnings(): raise InputError("There are too many.")') == []


def test_a_formatted_number_must_be_declared_as_one():
    texts = {"it is {number} too many": "new.py"}
    assert lacking_french(texts, [Entry("it is {} too many", "")]) == texts
    assert lacking_french(texts, [Entry("it is {number} too many", "")]) == {}
