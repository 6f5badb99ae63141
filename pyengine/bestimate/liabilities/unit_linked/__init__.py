"""Unit-linked contracts."""
