"""The quantitative reporting templates, with the row and column codes that they had in 2020."""
