"""The HTTP API, the reports and the command line. The Python modules are internal."""
