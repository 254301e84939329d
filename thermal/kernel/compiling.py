"""Numba's options, and a cache that cannot go stale and recovers from damage."""

import hashlib
import logging
import pickle
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event, serialize

F = TypeVar("F", bound=Callable[..., Any])

# Only contraction is taken from fastmath, so NaN stays detectable. The kernel allocates nothing, which lets
# it go without reference counts.
_OPTIONS = {"fastmath": {"contract"}, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_OUTSIDE_IMPORT = re.compile(r"^from ((?:materials|thermal(?!\.kernel))[\w.]*) import (\([^)]*|.*)", re.M)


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
    dispatcher._cache.load_overload = dispatcher._cache._load_overload
    dispatcher._cache._cache_file = _CheckedFiles(dispatcher._cache._cache_file)
    return cast(F, dispatcher)


class _CheckedFiles:
    """Numba's cache files, with a checksum: machine code that is damaged could crash, or give wrong numbers.

    Whatever cannot be read is compiled again, and whatever cannot be written is left unwritten.
    """

    def __init__(self, files: Any) -> None:
        self._files = files
        self.flush = files.flush

    def load(self, key: Any) -> Any:
        key = key, _source_digest()
        # A damaged pickle may raise anything.
        with suppress(Exception):
            checksum, contents = self._files.load(key)
            if hashlib.sha256(contents).digest() == checksum:
                saved_key, code = pickle.loads(contents)
                return code if saved_key == key else None
        return None

    def save(self, key: Any, code: Any) -> None:
        key = key, _source_digest()
        contents = serialize.dumps((key, code))
        checked = hashlib.sha256(contents).digest(), contents
        try:
            self._files.save(key, checked)
        except Exception:
            with suppress(OSError):
                self.flush()
                self._files.save(key, checked)


@cache
def _source_digest() -> str:
    """Changes with any file of the kernel, and with any constant that it imports from outside its folder.

    Numba itself watches only the file of the entry point.
    """
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.glob("*.py")):
        source = path.read_text(encoding="utf-8")
        digest.update(source.encode())
        for module, names in _OUTSIDE_IMPORT.findall(source):
            known = vars(import_module(module))
            values = [known.get(name) for name in re.findall(r"\w+", names)]
            digest.update(
                pickle.dumps([x for x in values if isinstance(x, int | float | tuple | np.ndarray)])
            )
    return digest.hexdigest()[:16]


def source_stamp() -> Any:
    """An argument whose type names the kernel's source, so that its machine code has a name of its own."""
    return np.zeros(1, [(f"source_{_source_digest()}", "u1")])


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
