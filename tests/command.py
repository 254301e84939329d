"""Running the command line in this process."""

import contextlib
import io
from dataclasses import dataclass

from stratherm.ui.cli import main


@dataclass
class Ran:
    status: int
    out: str
    err: str


def stratherm(*arguments):
    out, err, status = io.StringIO(), io.StringIO(), 0
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    return Ran(status, out.getvalue(), err.getvalue())
