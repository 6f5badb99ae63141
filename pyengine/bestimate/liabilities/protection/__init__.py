"""Term, endowment, whole-life and borrower cover, month by month and policy by policy."""
