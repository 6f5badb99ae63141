"""A result into a workbook, JSON or a terminal summary."""
