"""The same formulas in LibreOffice Calc, on any system."""
