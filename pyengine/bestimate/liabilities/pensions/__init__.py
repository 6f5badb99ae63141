"""Defined-benefit pensions."""
