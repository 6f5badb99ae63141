"""The two commands, and the Windows set-up program."""
