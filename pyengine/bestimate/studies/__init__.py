"""One module for each command, which arranges the calls."""
