"""The seam between products and all that values them: a book, the stresses on it, and what it reports."""
