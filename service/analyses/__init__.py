"""The routes under /v1/analyses."""
