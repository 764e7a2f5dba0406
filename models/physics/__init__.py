"""The laws, each written once, for NumPy arrays and compiled kernels alike. Internal."""
