"""One log format, on stderr, for every part of the service."""

import logging
import time


def start_logging() -> None:
    formatter = logging.Formatter("%(asctime)sZ %(levelname)s %(name)s: %(message)s", "%Y-%m-%dT%H:%M:%S")
    formatter.converter = time.gmtime
    handler = logging.StreamHandler()
    handler.setFormatter(formatter)
    logging.basicConfig(level=logging.WARNING, handlers=[handler])
    for name in ("service", "workers", "uvicorn.access"):
        logging.getLogger(name).setLevel(logging.INFO)
