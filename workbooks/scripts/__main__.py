"""Write every workbook."""

from pathlib import Path

from workbooks.scripts.all_books import BOOKS

for name, write in BOOKS.items():
    path = Path(__file__).resolve().parents[1] / f"{name}.xlsx"
    path.write_bytes(write())
    print(f"Wrote {path}")
