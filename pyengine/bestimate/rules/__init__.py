"""Dated statutory figures, each with its article."""
