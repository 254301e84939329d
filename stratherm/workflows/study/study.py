"""A study, from its inputs to its results."""

import tempfile
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from materials.errors import InputError, error_context
from materials.quantities import require_count
from stratherm.casefile.log import beside
from stratherm.casefile.schema import plain_data, validated
from stratherm.casefile.toml import read_toml
from stratherm.report.writing import warning_keys
from stratherm.subjects.case import Case, inputs_of, load
from stratherm.workflows.study import blocks, workers
from stratherm.workflows.study.inputs import StudyFile, StudyOptions, read_vary
from stratherm.workflows.study.outcome import StudyResult, gather
from stratherm.workflows.study.planning import plan
from stratherm.workflows.study.sampling import sample
from stratherm.workflows.study.store import Store
from thermal.solving import processors

_BLOCK = 2048
_HEAVY_BLOCK = 256


def load_study(path: str | PathLike[str]) -> "Study":
    """Read a study file."""
    with error_context(path):
        data = read_toml(Path(path))
        if "duration_min" in data and "case" not in data:
            raise InputError(
                "this is a case file; a study file names it as its case, and adds a [vary] table"
            )
        spec = validated(StudyFile, data)
        options = {"title": Path(path).stem, **spec.given(*StudyOptions.model_fields)}
        return Study(load(beside(Path(path).parent, spec.case)), spec.vary, **options)


class Study:
    """A case with some inputs varied. The arguments are the keys of a study file, and are checked at once.

    vary: for each dotted path, a list of values or a distribution such as {"uniform": [5, 20]}.
    """

    def __init__(
        self,
        case: Case,
        vary: Mapping[str, Any],
        *,
        samples: int | None = None,
        seed: int = 0,
        method: str = "latin-hypercube",
        layer: str | None = None,
        critical_temperature: float | None = None,
        title: str | None = None,
    ) -> None:
        given = {
            "samples": samples,
            "seed": seed,
            "method": method,
            "layer": layer,
            "title": title or case.title,
        }
        self._options = validated(StudyOptions, {**given, "critical_temperature": critical_temperature})
        varied = read_vary(vary)
        self._columns = sample(varied, self._options)
        self._job, self._warnings = plan(inputs_of(case), self._columns, self._options)
        self._inputs = {
            **plain_data(self._options),
            "layer": self._job.layer,
            "vary": plain_data(varied),
            "case": inputs_of(case).complete,
        }

    def __len__(self) -> int:
        return len(self._columns[0].values)

    def run(
        self,
        *,
        out: str | PathLike[str] | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> StudyResult:
        """Solve every case. The results depend neither on `threads` nor on the cluster.

        out: a folder for the result files. An interrupted run resumes from what it left there.
        scheduler: the address of a Dask scheduler. Without it nothing listens or connects.
        progress: called with the number of cases done and the total.
        """
        if out is None:
            with tempfile.TemporaryDirectory() as scratch:
                return self._solve(Path(scratch), threads, scheduler, progress)[0]
        from stratherm.workflows.study.outputs import write_study

        result, store = self._solve(Path(out), threads, scheduler, progress)
        about_files = write_study(result, Path(out), store.folder)
        result.summary.update(warning_keys([*result.warnings, *about_files]))
        store.remove()
        return result

    def _solve(
        self,
        out: Path,
        threads: int | None,
        scheduler: str | None,
        progress: Callable[[int, int], None] | None,
    ) -> tuple[StudyResult, Store]:
        if scheduler is not None and threads is not None:
            raise InputError("threads is for this computer; a cluster's workers set their own")
        if scheduler is not None and not scheduler.strip():
            raise InputError("the scheduler's address is empty; give one such as tcp://127.0.0.1:8786")
        threads = processors() if threads is None else threads
        require_count("the number of threads", threads, 1, 1024)
        columns, total = self._columns, len(self)
        job = replace(self._job, stamp=blocks.stamp(self._job))
        size = _HEAVY_BLOCK if job.heavy else _BLOCK
        store, starts = Store(out, job, columns, size), range(0, total, size)
        missing = [index for index in range(len(starts)) if not store.has(index)]
        left = sum(min(size, total - starts[index]) for index in missing)
        tasks = ((i, [column[starts[i] : starts[i] + size] for column in columns]) for i in missing)
        report = progress or (lambda done, total: None)
        report(total - left, total)
        with closing(
            workers.on_threads(job, tasks, int(threads))
            if scheduler is None
            else workers.on_cluster(job, tasks, scheduler)
        ) as solved:
            for index, block in solved:
                store.put(index, block)
                left -= len(block.curves)
                report(total - left, total)
        if blocks.stamp(job) != job.stamp:
            store.remove()
            raise InputError(f"{' or '.join(job.files)} changed during the study; run it again")
        return gather(store, starts, columns, job, self._options, self._inputs, self._warnings), store
