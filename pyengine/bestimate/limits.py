"""The sizes past which input is refused before memory is spent."""

from bestimate.errors import InputError

MAX_ROWS = 5_000_000
MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_SCENARIOS = 10_000_000
MAX_YEARS = 150
SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384


def check_fits_a_sheet(rows: int, columns: int) -> None:
    if rows > SHEET_ROWS or columns > SHEET_COLUMNS:
        raise InputError(
            f"the result would have {rows:,} rows and {columns:,} columns, which is more than a sheet holds"
        )
