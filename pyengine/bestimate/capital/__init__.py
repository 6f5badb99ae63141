"""Charges of the standard formula."""
