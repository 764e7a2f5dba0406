"""Compilation, and special functions that vectorise. Internal."""
