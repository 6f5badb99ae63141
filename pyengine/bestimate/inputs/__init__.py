"""Cells and files into checked tables."""
