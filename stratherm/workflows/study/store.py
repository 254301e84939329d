"""Finished blocks on disk, which keep memory small and let an interrupted study resume."""

import hashlib
import json
import shutil
import zipfile
from pathlib import Path

import numpy as np

from materials.errors import InputError
from materials.quantities import Array
from materials.warnings import CodedWarning, ordered
from stratherm.report.writing import NO_ROOM, writing_to
from stratherm.workflows.study.blocks import Block, Job
from stratherm.workflows.study.sampling import Column

# Curves are kept as two bytes, in tenths of a kelvin. Zero stands for a case that failed.
PER_KELVIN = 10
LEVELS = 1 << 16
_LAYOUT = 2  # of a block's file, or of what a case gives; blocks of another are solved again
_FREEZING = 2740  # the level of 0 °C


class Store:
    """Its folder is named after everything that decides the results, so no other study's blocks are taken."""

    def __init__(self, out: Path, job: Job, columns: list[Column], block_size: int) -> None:
        about = [
            _LAYOUT,
            job.data,
            job.layer,
            job.limit,
            job.stamp,
            block_size,
            [(c.path, c.options) for c in columns],
        ]
        digest = hashlib.sha256(json.dumps(about, sort_keys=True, default=repr).encode())
        for values in (job.times, *(column.values for column in columns)):
            digest.update(np.ascontiguousarray(values).data)
        self.folder = out / f"unfinished-{digest.hexdigest()[:12]}"
        if out.is_file():
            raise InputError(f"{out} is a file; results need a folder")
        self.folder.mkdir(parents=True, exist_ok=True)

    def has(self, index: int) -> bool:
        """False also for a block that a power cut left damaged."""
        try:
            with zipfile.ZipFile(self._path(index)) as archive:
                return archive.testzip() is None
        except (OSError, zipfile.BadZipFile):
            return False

    def put(self, index: int, block: Block) -> None:
        warnings = [(item, item.code, item.kind) for item in ordered(block.warnings)]
        notes = json.dumps([list(block.figures), block.errors, warnings])
        levels = np.nan_to_num(block.curves * PER_KELVIN + (_FREEZING + 0.5)).astype(np.uint16)
        unfinished = self._path(index).with_suffix(".part")
        with writing_to(unfinished, NO_ROOM), unfinished.open("wb") as file:
            np.savez(
                file, figures=np.array(list(block.figures.values())), levels=levels, notes=np.array(notes)
            )
        unfinished.replace(self._path(index))

    def figures(self, index: int) -> tuple[dict[str, Array], dict[int, str], list[str]]:
        """A block's figures, errors and warnings."""
        with np.load(self._path(index)) as saved:
            names, errors, warnings = json.loads(str(saved["notes"]))
            figures = dict(zip(names, saved["figures"], strict=True))
        return (
            figures,
            {int(row): text for row, text in errors.items()},
            [CodedWarning(*item) for item in warnings],
        )

    def levels(self, index: int) -> np.ndarray:
        with np.load(self._path(index)) as saved:
            return np.asarray(saved["levels"])

    def remove(self) -> None:
        shutil.rmtree(self.folder)

    def _path(self, index: int) -> Path:
        return self.folder / f"{index:06}.npz"


def temperature(levels: np.ndarray) -> Array:
    return np.where(levels > 0, (levels - float(_FREEZING)) / PER_KELVIN, np.nan)
