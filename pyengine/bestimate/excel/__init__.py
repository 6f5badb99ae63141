"""The worksheet functions, and everything that carries them into a spreadsheet."""

from bestimate.excel.calling import call

__all__ = ["call"]
