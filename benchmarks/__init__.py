"""Timings and long runs. None of them is a test: run `make bench` on a machine that is doing nothing else."""
