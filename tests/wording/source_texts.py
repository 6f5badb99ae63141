"""Finds, without running anything, the English in the source that can reach a report.

That is: the texts of the modules that draw reports and traces; whatever is given to a note, a warning or a check, or is
written in a function named after them; and any other whole sentence. Errors are left out, since they stay in English.
"""

import ast
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import bestimate
from bestimate.inputs.settings import KEYS
from bestimate.wording.patterns import Place

PACKAGE = Path(bestimate.__file__).parent

_WRITES_NO_REPORT = re.compile(
    r"(cli|excel|drafting|wording)/.*|inputs/settings/(?!reading|layout).*"
    r"|(api|catalogue|log|notes|results)\.py"
    r"|reports/(csv_files|publishing|scenario_files|styles|terminal)\.py"
)
_DRAWS = re.compile(r"reports/.*|.*trace\.py")
_NAMED_AFTER_NOTES = re.compile(r"(^|_)(notes?|warn|warnings?|doubts?|trace|checks)(_|$)", re.IGNORECASE)
_CALLS_THAT_REPORT = {"Check", "agreement", "Leak", "Doubt", "unless_impossible", "Refusal", "_why_not"}
_CALLS_THAT_DO_NOT = re.compile(
    r"refuse\w*|problems_workbook|record|progress|need|TypeVar|TableFormat|Column|Choice|Verbatim"
    r"|compile|startswith|endswith|partition|removeprefix|removesuffix|split|join|replace|_value"
)
_PLACE_OF_A_NOTE = re.compile(r"^(.*?: )?warning: |^(\{\}|[a-z_]+|Fund \{\})(, \{\})?: ")
_ANY_PLACE = re.compile("|".join(re.escape(place.value) for place in Place))

Scope = ast.Module | ast.FunctionDef


def shape(english: str) -> str:
    """With each place as `{}`, whatever its kind."""
    return _ANY_PLACE.sub("{}", english)


def without_place(note: str) -> str:
    """A note's place and its mark are worded apart, in the same way for all."""
    return _PLACE_OF_A_NOTE.sub("", note, count=1)


def source_texts() -> dict[str, str]:
    """Each text as a key of the catalogue would have it, and where it stands."""
    texts = {}
    for path in sorted(PACKAGE.rglob("*.py")):
        name = path.relative_to(PACKAGE).as_posix()
        if not _WRITES_NO_REPORT.fullmatch(name):
            for text in texts_of(path.read_text(encoding="utf-8"), draws=bool(_DRAWS.fullmatch(name))):
                texts.setdefault(text, name)
    return texts | {key.help: "inputs/settings" for key in KEYS.values()}


def texts_of(source: str, draws: bool = False) -> list[str]:
    module = ast.parse(source)
    found = dict.fromkeys(text.strip() for text in _texts(module, (module,), is_reported=draws))
    return [text for text in found if _is_prose(text)]


def _is_prose(text: str) -> bool:
    """Not a key, a file's name, a number format, a regular expression or a bare place."""
    words = shape(without_place(f"{text} ")).replace("{}", "")
    has_a_word = bool(re.search(r"(?<![\w.])[A-Za-z][a-z]+(?![\w=])", words))
    is_a_regular_expression = "(?" in text
    return has_a_word and not is_a_regular_expression and (" " in text or text[0].isupper())


def _texts(node: ast.AST, scopes: tuple[Scope, ...], is_reported: bool, seen: tuple[str, ...] = ()) -> Iterator[str]:
    if _is_never_shown(node):
        return
    if (text := _template(node)) is not None:
        is_reported = is_reported or "warning: " in text or bool(re.search(r" .*[a-z)}][.?]$", text))
        if is_reported:
            yield text
    if isinstance(node, ast.FunctionDef):
        scopes = (*scopes, node)
    if is_reported and isinstance(node, ast.Name) and node.id not in seen:
        for value in _values_of(node.id, scopes):
            yield from _texts(value, scopes, True, (*seen, node.id))
    is_reported = is_reported or _reports(node)
    for child in _children(node):
        yield from _texts(child, scopes, is_reported, seen)


def _children(node: ast.AST) -> list[ast.AST]:
    if isinstance(node, ast.JoinedStr):
        return [part.value for part in node.values if isinstance(part, ast.FormattedValue)]
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and node.func.attr == "warn":
        return [*node.args[1:], *node.keywords]  # the first is the place
    annotations = (getattr(node, "annotation", None), getattr(node, "returns", None))
    return [child for child in ast.iter_child_nodes(node) if child not in annotations]


def _name_of(node: ast.AST | None) -> str:
    """Of a function, a call, a variable, an attribute or a keyword."""
    if isinstance(node, ast.Call):
        return _name_of(node.func)
    return next((getattr(node, field) or "" for field in ("name", "id", "attr", "arg") if hasattr(node, field)), "")


def _is_never_shown(node: ast.AST) -> bool:
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    is_aside = isinstance(node, ast.Call | ast.FunctionDef) and _CALLS_THAT_DO_NOT.fullmatch(_name_of(node))
    # A cell that an optional column refuses counts as blank, and the warning gives the reason.
    is_an_error = isinstance(node, ast.Raise) and _name_of(node.exc) != "Refusal"
    return is_docstring or bool(is_aside) or is_an_error or isinstance(node, ast.Assert | ast.Compare)


def _reports(node: ast.AST) -> bool:
    """Whether all the text within it goes to a report."""
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and node.func.attr in ("append", "extend"):
        name = _name_of(node.func.value)
    elif isinstance(node, ast.Assign | ast.AugAssign):
        name = _assigned_name(node)
    elif isinstance(node, ast.Call | ast.FunctionDef | ast.keyword):
        name = _name_of(node)
    else:
        return False
    return name in _CALLS_THAT_REPORT or bool(_NAMED_AFTER_NOTES.search(name))


def _values_of(name: str, scopes: tuple[Scope, ...]) -> Iterator[ast.expr]:
    """What is assigned to a variable, in the functions around it or at the top of the module."""
    return (node.value for scope in scopes for node in _assignments(scope) if _assigned_name(node) == name)


@cache
def _assignments(scope: Scope) -> list[ast.Assign | ast.AugAssign]:
    nodes = scope.body if isinstance(scope, ast.Module) else ast.walk(scope)
    return [node for node in nodes if isinstance(node, ast.Assign | ast.AugAssign)]


def _assigned_name(node: ast.Assign | ast.AugAssign) -> str:
    return _name_of(node.targets[0] if isinstance(node, ast.Assign) else node.target)


def _template(node: ast.AST) -> str | None:
    if isinstance(node, ast.Constant):
        return node.value if isinstance(node.value, str) else None
    if isinstance(node, ast.FormattedValue):
        return (Place.NUMBER if node.format_spec else Place.DATA).value
    if isinstance(node, ast.JoinedStr):
        return "".join(_template(part) or "" for part in node.values)
    return None
