"""Spreading blocks over threads, or over a Dask cluster. Only a few are under way at a time."""

import logging
import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any

from materials.errors import InputError
from stratherm._version import __version__
from stratherm.workflows.study.blocks import Block, Job, solve_block, solve_remotely
from stratherm.workflows.study.sampling import Column

Tasks = Iterable[tuple[int, list[Column]]]
Solved = Generator[tuple[int, Block], None, None]
_CONNECT, _WITHOUT_WORKERS, _LOOK_EVERY = 10, 120, 2  # s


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
        raise InputError(
            "a scheduler needs Dask: install Stratherm with its extra, pip install '.[cluster]'"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            cluster = _Cluster(client, address)
            pool = client.get_executor(pure=False)
            yield from _as_completed(
                tasks,
                lambda columns: pool.submit(solve_remotely, job, columns),
                lambda: 3 * cluster.threads(),
            )
        except (OSError, KilledWorker, CancelledError) as error:
            raise InputError(f"the cluster at {address} failed ({error!r}); run again to resume") from None


class _Cluster:
    """Dask waits for ever for a worker that can do the job, so the study looks for itself."""

    def __init__(self, client: Any, address: str) -> None:
        # A local function travels as code, and so runs where Stratherm is missing.
        def installed() -> str:
            try:
                return "version " + str(__import__("stratherm.workflows.study.blocks").__version__)
            except Exception as error:
                return repr(error)

        self._client, self._address, self._installed = client, address, installed
        self._tried: set[str] = set()
        self._require("the scheduler", client.run_on_scheduler(installed))

    def threads(self) -> int:
        """How many the workers have, once there is one and each has shown that it has Stratherm."""
        threads = self._client.nthreads() or self._awaited()
        if new := [worker for worker in threads if worker not in self._tried]:
            for worker, found in self._client.run(self._installed, workers=new, on_error="ignore").items():
                self._require(f"the worker {worker}", found)
                self._tried.add(worker)
        return int(sum(threads.values()))

    def _awaited(self) -> Any:
        logging.getLogger("stratherm").warning(
            "The cluster at %s has no workers. Waiting up to %d s for one.", self._address, _WITHOUT_WORKERS
        )
        deadline = time.monotonic() + _WITHOUT_WORKERS
        while not (threads := self._client.nthreads()):
            if time.monotonic() > deadline:
                raise InputError(
                    f"the cluster at {self._address} has no workers; start one, and run again to resume"
                )
            time.sleep(0.2)
        return threads

    @staticmethod
    def _require(where: str, found: str) -> None:
        if found != f"version {__version__}":
            raise InputError(f"{where} needs Stratherm {__version__}, but gives {found}; install it there")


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
        for future in wait(running, timeout=_LOOK_EVERY, return_when=FIRST_COMPLETED).done:
            yield running.pop(future), future.result()
