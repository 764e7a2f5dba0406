"""The engineering: pure computation. Internal; the HTTP API and the command line are the public surface."""

ENGINE_VERSION = "1.2.0"
"""Raised whenever the same request and seed could give another result, or a worker of the last release could not
read a request or a chunk of this one."""
