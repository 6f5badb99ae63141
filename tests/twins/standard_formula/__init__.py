"""The standard formula a second time, plain and slow, from the articles and docs/standard-formula.md.

Articles are those of Delegated Regulation 2015/35, as amended by Regulation 2026/269 for the regime `2027`.
`solvency.solvency` is the entry. Only `given.py` imports the product, for life tables and random scenarios.
"""
