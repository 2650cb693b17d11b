"""`--scheduler`: runs a command with its simulation on a cluster."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout

from engine.des.cluster import cluster


@contextmanager
def on_scheduler(address: str) -> Iterator[None]:
    # Dask logs tracebacks for what the command then reports in one line.
    before = logging.root.manager.disable
    logging.disable(logging.ERROR)
    try:
        # Dask prints here what anybody's task on the cluster prints with `distributed.print`.
        with redirect_stdout(sys.stderr), cluster(address):
            yield
    finally:
        logging.disable(before)
