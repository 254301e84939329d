"""Numba's options, and a cache that cannot go stale."""

import hashlib
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

# Only contraction is taken from fastmath, so NaN stays detectable. The kernel allocates nothing, which lets
# it go without reference counts.
_OPTIONS = {"fastmath": {"contract"}, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def _symbol_part(record: Any) -> tuple[str, tuple[str]]:
    return "Record", (hashlib.sha256(record.name.encode()).hexdigest()[:12],)


# Numba names a record in machine code by a counter of the process that compiled it. Kernels for one lane and
# for many, cached by different processes, would then share names, and calling one would run the other.
numba.types.Record.mangling_args = property(_symbol_part)


def compiled(function: F, **options: Any) -> F:
    """A function that only the kernel calls."""
    dispatcher = numba.njit(no_cpython_wrapper=True, **_OPTIONS, **options)(function)
    # Numba would compile it again for each constant that it is called with, and for a counter's first value.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: template(tuple(map(numba.types.unliteral, args)), kws)
    return cast(F, dispatcher)


def inlined(function: F) -> F:
    """The same, for the body of a hot loop."""
    return compiled(function, forceinline=True)


def entry(function: F) -> F:
    """A function that Python calls, kept on disk where there is anywhere to write."""
    try:
        dispatcher = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:
        return cast(F, numba.njit(nogil=True, **_OPTIONS)(function))
    # Before it reads its cache, numba imports all that it can compile, which takes as long again as numba
    # itself. Code that allocates nothing needs none of it.
    cache = getattr(dispatcher, "_cache", None)
    if cache is not None and hasattr(cache, "_load_overload"):
        cache.load_overload = cache._load_overload
    return cast(F, dispatcher)


def source_stamp() -> Any:
    """An argument whose type changes with any file of the kernel.

    Numba keys its cache on the argument types, but watches only the file of the entry point.
    """
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(path.read_bytes())
    return np.zeros(1, [(f"source_{digest.hexdigest()[:16]}", "u1")])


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
