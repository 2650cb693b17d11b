"""Sends the simulation to a Dask cluster. Dask is loaded only once a scheduler is named."""

import re
from collections.abc import Iterator
from contextlib import closing, contextmanager

from engine.des.cluster_error import ClusterError
from engine.des.runner import remote_run
from engine.progress import Progress
from engine.turns import room_elsewhere

_ADDRESS = re.compile(
    r"(?:(?P<protocol>tcp|tls)://)?(?P<host>[\w.-]+|\[[0-9a-fA-F:.]+\]):(?P<port>[0-9]{1,5})/?"
)
_HIGHEST_PORT = 65_535


@contextmanager
def cluster(address: str, *, progress: Progress | None = None) -> Iterator[None]:
    """Within the block, this thread's calls run the simulation on a Dask scheduler's workers.

    Results are those of local threads. Entering connects and checks the workers, which `progress`
    can cancel. A cluster that cannot be used, then or later, raises `ClusterError`.
    """
    address = checked_address(address)
    try:
        import distributed  # noqa: F401
    except ImportError as error:
        raise ClusterError(
            f"a scheduler needs Dask, which cannot be loaded ({error}); in Fabplan's folder,"
            ' install it with: pip install ".[cluster]"'
        ) from None
    from engine.des.cluster_link import Link

    with closing(Link(address)) as link:
        link.connect(progress or Progress())
        run_before, room_before = remote_run.set(link.run), room_elsewhere.set(link.room)
        try:
            yield
        finally:
            remote_run.reset(run_before)
            room_elsewhere.reset(room_before)


def checked_address(address: str) -> str:
    """The address in full. Nothing is contacted."""
    parts = _ADDRESS.fullmatch(address.strip()) if isinstance(address, str) else None
    if not parts or not 1 <= int(parts["port"]) <= _HIGHEST_PORT:
        raise ClusterError(
            "a scheduler's address must be tcp://HOST:PORT, tls://HOST:PORT or HOST:PORT,"
            f' with a port from 1 to {_HIGHEST_PORT}, not "{address}"'
        )
    return f"{parts['protocol'] or 'tcp'}://{parts['host']}:{int(parts['port'])}"
