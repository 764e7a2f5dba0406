"""The engineering: pure computation. Internal; the HTTP API and the command line are the public surface."""

ENGINE_VERSION = "1.0.0"
"""Raised whenever the same request and seed could give another result, or a chunk changes its form."""
