"""Sampling and estimation, with no engineering. Internal."""
