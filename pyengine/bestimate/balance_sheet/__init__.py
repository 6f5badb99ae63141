"""An insurer is a list of books; its position is their value on a market."""
