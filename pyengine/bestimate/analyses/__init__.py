"""What explains a valuation: the bridge, the sensitivities, and each product in detail."""
