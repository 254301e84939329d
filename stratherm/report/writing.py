"""Writing results so that a failure leaves earlier ones whole."""

import csv
import io
import json
import math
import os
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from materials.errors import InputError
from materials.warnings import actions, ordered
from stratherm._version import FORMAT, __version__
from stratherm.units import Array

NO_ROOM = "free some space, or choose another folder with --out"
Files = Mapping[str, str | bytes | Path]
"""Contents by file name. A path is a finished file in the same folder, to be moved into place."""


def write_files(folder: Path, files: Files) -> None:
    """Write all of the files, or none."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; results need a folder")
    with writing_to(folder, "choose another folder with --out"):
        folder.mkdir(parents=True, exist_ok=True)
        staging = tempfile.TemporaryDirectory(dir=folder, prefix=".writing-")
    with staging as scratch:
        for target in (folder / name for name in files):
            if target.exists():
                # Fails now, before anything is replaced, if a spreadsheet holds the file open.
                with writing_to(target, "close it if another program has it open"):
                    target.open("ab").close()
        ready = {
            name: item if isinstance(item, Path) else Path(scratch, name) for name, item in files.items()
        }
        for name, content in files.items():
            if not isinstance(content, Path):
                with writing_to(folder / name, NO_ROOM):
                    ready[name].write_bytes(content.encode() if isinstance(content, str) else content)
        with _uninterrupted():
            for name, source in ready.items():
                with writing_to(folder / name, "close it if another program has it open"):
                    source.replace(folder / name)


@contextmanager
def writing_to(path: Path, remedy: str) -> Iterator[None]:
    """Name the file in a failure, which the system does not do for a full disk."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, f"it cannot be written ({error.strerror}); {remedy}", str(path)) from None


@contextmanager
def _uninterrupted() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def summary_json(contents: Mapping[str, Any]) -> str:
    """`summary.json`, with its format and version. What is not a finite number is null."""
    if "warnings" in contents:
        contents = {**contents, **warning_keys(contents["warnings"])}
    data = _finite({"format": FORMAT, "version": __version__, **contents})
    return json.dumps(data, indent=1, ensure_ascii=False) + "\n"


def warning_keys(warnings: Iterable[str]) -> dict[str, Any]:
    """The warnings as every summary holds them."""
    found = ordered(warnings)
    return {"warnings": found, "actions": actions(found), "warning_codes": [item.code for item in found]}


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _finite(value.tolist())
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def csv_line(texts: Iterable[str]) -> str:
    """A row of users' text that a spreadsheet will not take for formulas."""
    line = io.StringIO()
    safe = ["'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text for text in texts]
    csv.writer(line).writerow(safe)
    return line.getvalue().removesuffix("\r\n") + "\n"


def time_csv(time: Array, columns: Mapping[str, Array]) -> str:
    """Columns against `time_s`, to two decimals."""
    text, formats = io.StringIO(), ["%.10g"] + ["%.2f"] * len(columns)
    np.savetxt(text, np.column_stack([time, *columns.values()]), fmt=formats, delimiter=",")
    return csv_line(["time_s", *columns]) + text.getvalue()
