"""The figures of docs/euro-fund-example.md."""

import re
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "euro-fund-example.md"
OUTPUT_LINE = re.compile(r"^\| `(\w+)` \|.*\| (\S+) \| (\S+) \| (\S+) \|$", re.MULTILINE)


def worked_example() -> dict[str, list[float]]:
    """Years 1 to 3 of each output that the page's table names, to four decimals."""
    lines = OUTPUT_LINE.findall(PAGE.read_text(encoding="utf-8"))
    return {name: [float(figure) for figure in figures] for name, *figures in lines}
