"""Spreading blocks over threads, or over a Dask cluster. Only a few are under way at a time."""

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from itertools import islice

from stratherm.studies.blocks import Block, Job, solve_block, solve_remotely
from stratherm.studies.sampling import Column

Tasks = Iterable[tuple[int, list[Column]]]
Solved = Generator[tuple[int, Block], None, None]
_CONNECT, _FIRST_WORKER = 10, 120  # s


def on_threads(job: Job, tasks: Tasks, threads: int) -> Solved:
    pool = ThreadPoolExecutor(threads)
    try:
        yield from _as_completed(
            tasks, lambda columns: pool.submit(solve_block, job, columns), lambda: 2 * threads
        )
    finally:
        pool.shutdown(cancel_futures=True)


def on_cluster(job: Job, tasks: Tasks, address: str) -> Solved:
    """The scheduler gives a lost worker's blocks to another."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ValueError(
            "a scheduler needs Dask: install Stratherm with its extra, pip install '.[cluster]'"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER)
            pool = client.get_executor(pure=False)
            yield from _as_completed(
                tasks,
                lambda columns: pool.submit(solve_remotely, job, columns),
                lambda: 3 * max(sum(client.nthreads().values()), 1),
            )
        except (OSError, KilledWorker, CancelledError) as error:
            raise ValueError(f"the cluster at {address} failed ({error!r}); run again to resume") from None


def _as_completed(
    tasks: Tasks, submit: Callable[[list[Column]], Future[Block]], capacity: Callable[[], int]
) -> Solved:
    waiting = iter(tasks)
    running: dict[Future[Block], int] = {}
    while True:
        running |= {
            submit(columns): index for index, columns in islice(waiting, max(capacity() - len(running), 0))
        }
        if not running:
            return
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            yield running.pop(future), future.result()
