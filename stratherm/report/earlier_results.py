"""Writing into a folder that is in use: none of the user's work is lost, and no old result passes for new."""

import hashlib
import json
import re
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import Any

from materials.warnings import action, assumption
from stratherm.report.writing import Files, summary_json, write_files, writing_to

SUMMARY = "summary.json"
_CHECKSUMS = "result_sha256"
_RESULTS = {
    *(SUMMARY, "report.html", "temperatures.csv", "temperatures.png", "profile.png", "fire.png", "fit.png"),
    *("resistance.csv", "thickness.csv", "cases.csv", "curves.csv", "bands.csv"),
    *("steel.png", "peaks.png", "thickness.png", "ranking.png"),
}
# The user names an export, so it is known by its suffix and by how it begins.
_EXPORTS = {
    ".inp": rb"\*AMPLITUDE, NAME=",
    ".k": rb"\*KEYWORD\s+\*DEFINE_CURVE",
    ".mac": rb"\*DIM,\w+,TABLE",
    ".csv": rb"time_s,temperature_C\s",
    ".dat": rb"0\.?0* (\S+)( \1){8}\s",
    ".fct": rb"0\.?0* \S+\s",
}


def write_results(folder: Path, files: Files, *, inputs: Mapping[str, Any] | None = None) -> list[str]:
    """Write a command's results, and return what the user must know of the files that were there.

    Args:
        folder: where they go.
        files: their contents by name. A `summary.json` among them gains the checksums of the others.
        inputs: the case's, for results without a summary, to tell whether those in the folder are its own.
    """
    earlier = _summary(folder)
    warnings: list[str] = []
    kept: dict[str, bytes] = {}
    for name, content in files.items():
        if (path := folder / name).is_file() and not _is_untouched(path, content, earlier):
            spare = _spare_name(path, old := path.read_bytes())
            kept[spare] = old
            warnings.append(
                assumption("file-kept", f"{path} may have held your own work; it is kept as {spare}")
            )
    if isinstance(summary := files.get(SUMMARY), str):
        checksums = {name: _checksum(content) for name, content in files.items() if name != SUMMARY}
        contents = json.loads(summary) | {_CHECKSUMS: earlier.get(_CHECKSUMS, {}) | checksums}
        files = {**files, SUMMARY: json.dumps(contents, indent=1, ensure_ascii=False) + "\n"}
    write_files(folder, {**kept, **files})
    if SUMMARY in files or _differ(inputs, earlier.get("inputs")):
        stale = sorted(path.name for path in folder.iterdir() if path.name not in files and _is_result(path))
        if stale:
            text = f"left from an earlier run in {folder}, and not among these results: {', '.join(stale)}"
            warnings.append(action("stale-file", f"{text}; write them again, or delete them"))
    return warnings


def _summary(folder: Path) -> dict[str, Any]:
    """The summary of the last run into this folder, or nothing."""
    try:
        found = json.loads((folder / SUMMARY).read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    ours = isinstance(found, dict) and {"format", "version"} <= found.keys()
    return dict(found) if ours and isinstance(found.get(_CHECKSUMS, {}), dict) else {}


def _differ(inputs: Mapping[str, Any] | None, earlier: Any) -> bool:
    return bool(inputs and earlier) and not _holds(earlier, json.loads(summary_json({"x": inputs}))["x"])


def _holds(recorded: Any, given: Any) -> bool:
    """A summary fills in what the case leaves unset, so only what is set is compared."""
    if isinstance(given, dict) and isinstance(recorded, dict):
        return all(_holds(recorded.get(key), value) for key, value in given.items())
    if isinstance(given, list) and isinstance(recorded, list):
        return len(given) == len(recorded) and all(map(_holds, recorded, given))
    return given is None or bool(given == recorded)


def _is_untouched(path: Path, content: str | bytes | Path, earlier: dict[str, Any]) -> bool:
    """Whether a file may be replaced with nothing lost. Where that is unknown, it may not."""
    if path.name == SUMMARY:
        return bool(earlier)
    with writing_to(path, "close it if another program has it open"):
        return _checksum(path) in (earlier.get(_CHECKSUMS, {}).get(path.name), _checksum(content))


def _checksum(content: str | bytes | Path) -> str:
    if isinstance(content, Path):
        with content.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def _spare_name(path: Path, content: bytes) -> str:
    """A name under which to keep a file, which replaces no other."""
    spares = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
    return next(spare.name for spare in spares if not spare.exists() or spare.read_bytes() == content)


def _is_result(path: Path) -> bool:
    if path.name in _RESULTS or path.suffix not in _EXPORTS:
        return path.name in _RESULTS
    try:
        with path.open("rb") as file:
            return bool(re.match(_EXPORTS[path.suffix], file.read(200)))
    except OSError:
        return False
