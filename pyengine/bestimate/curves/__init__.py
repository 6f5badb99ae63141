"""The Curve type, its construction methods and the interest shocks."""
