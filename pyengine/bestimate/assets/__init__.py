"""Holdings, with a module for the pricing of each kind. `pricing` is the way in."""
