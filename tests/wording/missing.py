"""Lists the English that lacks its French, as lines to paste into a file of pyengine/bestimate/wording/french.

Run `python -m tests.wording.missing`. It also lists the entries whose English is no longer in the source.
"""

import ast
import json
import re
import sys
from collections.abc import Iterable, Mapping

from bestimate.rules.figures import STATUTORY
from bestimate.wording.patterns import Pattern, Place
from bestimate.wording.phrasebook import Entry, entries
from bestimate.wording.translator import Translator
from tests.wording.french_runs import RUNS
from tests.wording.source_texts import PACKAGE, shape, source_texts, without_place


def lacking_french(texts: Mapping[str, str], catalogue: Iterable[Entry]) -> dict[str, str]:
    """A number that the source formats must also be a `{number}` in the catalogue, or it would keep English marks."""
    by_shape: dict[str, list[str]] = {}
    for entry in catalogue:
        for english in _as_written(entry.english):
            by_shape.setdefault(shape(english).strip(), []).append(english)

    def is_known(text: str) -> bool:
        numbers = text.count(Place.NUMBER.value)
        return any(english.count(Place.NUMBER.value) >= numbers for english in by_shape.get(shape(text), []))

    unmarked = {text: text.replace("warning: ", "") for text in texts}
    return {
        unmarked[text] if text.startswith("Fund {}") else without_place(text): where
        for text, where in texts.items()
        if not is_known(unmarked[text]) and not is_known(without_place(text))
    }


def _as_written(english: str) -> set[str]:
    """The source adds a fund's name to its notes afterwards, and adds "and 3 more" to a name."""
    return {english, english.removeprefix("Fund {}: "), english.removeprefix(Place.NAMES.value)}


def lacking_in_the_source() -> dict[str, str]:
    translator = Translator("fr")
    for rule in STATUTORY.by_name.values():
        translator.word(rule.source, "rules")
    return lacking_french(source_texts(), entries()) | translator.unworded


def stale(catalogue: Iterable[Entry]) -> list[str]:
    """Many labels are made from keys, so neither capitals nor signs count."""
    written = _plain(" | ".join(_strings_and_names()))
    return [
        entry.english
        for entry in catalogue
        if not all(_plain(literal) in written for literal in Pattern.of(entry.english).literals)
    ]


def _plain(text: str) -> str:
    return re.sub(r"[^a-z\d|]+", " ", text.lower()).strip()


def _strings_and_names() -> Iterable[str]:
    yield from (rule.source for rule in STATUTORY.by_name.values())
    for path in PACKAGE.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
                yield node.value
            elif isinstance(node, ast.Name):
                yield node.id


def to_paste(texts: Mapping[str, str]) -> str:
    return "\n".join(f'{json.dumps(text, ensure_ascii=False)} = ""  # {where}' for text, where in texts.items())


def main() -> int:
    lacking = lacking_in_the_source()
    patterns = [Pattern.of(text) for text in lacking]
    for run in RUNS.values():
        for text, sheet in run.workbook().translator.unworded.items():
            if all(next(pattern.fillings(text), None) is None for pattern in patterns):
                lacking[text] = f"sheet {sheet}"
    unused = stale(entries())
    print(to_paste(lacking) or "No wording lacks its French.")
    for english in unused:
        print(f"No longer in the source, so delete it: {english}")
    return 1 if lacking or unused else 0


if __name__ == "__main__":
    sys.exit(main())
