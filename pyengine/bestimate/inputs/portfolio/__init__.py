"""The assets of a case, and the tables that go with them. `reading` is the way in."""
