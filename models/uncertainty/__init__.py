"""Distributions, random fields and random streams. Internal."""
