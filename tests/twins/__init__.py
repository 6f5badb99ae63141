"""Plain NumPy statements of the models, which the compiled kernels must match. They import nothing from the engine."""
