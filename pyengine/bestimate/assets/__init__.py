"""Holdings, and the pricing of bonds."""
