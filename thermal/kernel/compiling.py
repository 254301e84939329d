"""Numba's options, and a cache that cannot go stale."""

import hashlib
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

# Only contraction is taken from fastmath, so NaN stays detectable. The kernel allocates nothing, which lets
# it go without reference counts.
_OPTIONS = {"fastmath": {"contract"}, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def compiled(function: F) -> F:
    """A function that only the kernel calls."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: F) -> F:
    """The same, for the body of a hot loop."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def entry(function: F) -> F:
    """A function that Python calls, kept on disk where there is anywhere to write."""
    try:
        return cast(F, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(F, numba.njit(nogil=True, **_OPTIONS)(function))


def source_stamp() -> int:
    """Changes with any file of the kernel. Numba's own check sees only the file of the entry point."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(path.read_bytes())
    return int.from_bytes(digest.digest()[:7])


def announce_compilation(dispatcher: Any) -> None:
    """Log why the user is waiting, whenever this function is compiled and not just loaded."""

    class Notice(event.Listener):  # type: ignore[misc]
        def on_start(self, happening: Any) -> None:
            if happening.data["dispatcher"] is dispatcher:
                kept = dispatcher.stats.cache_path is not None
                logging.getLogger("thermal").warning(
                    "Compiling the solver for this computer, which takes 10 to 20 s. %s",
                    "Later runs start at once."
                    if kept
                    else "Set NUMBA_CACHE_DIR to a writable folder to keep it.",
                )

        def on_end(self, happening: Any) -> None:
            pass

    event.register("numba:compile", Notice())
