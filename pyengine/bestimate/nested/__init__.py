"""The one-year SCR by nested simulation."""
