"""The scripts that write the workbooks, a module for each. `python -m workbooks.scripts` runs them all."""
