"""Small ranges for the example of each function."""

# Four of EIOPA's euro swap quotes for 31 December 2025.
SWAPS = [[1, 0.02176], [5, 0.02569], [10, 0.02927], [20, 0.03233]]
SPOTS = [[1, 0.02], [10, 0.028], [30, 0.032]]
POLICIES = [["id", "sex", "age", "amount"], ["A1", "M", 65, 12000], ["A2", "F", 72, 8000]]
BOND = [[1], [2], [3]], [[5], [5], [105]]
