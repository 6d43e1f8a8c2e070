"""Running the pieces on a Dask cluster."""

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError
from typing import Any

from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError, quoted
from carev_sat.runtime.threads import in_order

_CONNECT_SECONDS = 10


def on_cluster(
    address: str, work: Callable[[Any], Any], pieces: Iterable[Any], deadline: Deadline
) -> Generator[Any, None, None]:
    """The results in order. The scheduler runs a lost worker's pieces again."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install ".[cluster]" in the carev-sat checkout') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {quoted(address, 200)}: {error}") from None
    try:
        ahead = max(64, 8 * sum(client.nthreads().values()))
        yield from in_order(lambda piece: client.submit(work, piece, pure=False), pieces, ahead, deadline)
    except (CancelledError, KilledWorker, OSError) as error:
        raise UndecidedError(f"the cluster failed: {error}") from None
    finally:
        client.close(timeout=1)
