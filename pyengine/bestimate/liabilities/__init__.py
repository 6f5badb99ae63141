"""Contracts and their valuation."""
