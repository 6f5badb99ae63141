"""One reader for ranges and files: from cells as people save them to typed columns. It knows no actuarial table."""
