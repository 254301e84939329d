"""The command line, and its exit statuses."""

import gc
import io
import sys
from typing import Annotated, NoReturn

import typer

from stratherm._version import __version__
from stratherm.commands.calibrate import calibrate
from stratherm.commands.check import check
from stratherm.commands.common import printable
from stratherm.commands.export import export
from stratherm.commands.inspect import inspect
from stratherm.commands.listing import listing
from stratherm.commands.new import new
from stratherm.commands.run import run
from stratherm.commands.sweep import sweep
from stratherm.commands.table import table

BAD_INPUT, NOT_SOLVED, INTERNAL_FAULT = 2, 3, 70

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 done, 1 the check fails, 2 bad input, 3 the solver could not meet its tolerance.",
)
app.command()(run)
app.command()(check)
app.command()(table)
app.command()(export)
app.command()(calibrate)
app.command()(sweep)
app.command()(inspect)
app.command("list")(listing)
app.command()(new)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"stratherm {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Steel temperatures in fire, for sheet piles on moist soil and for coated sections."""


def program() -> None:
    """The installed command. Its libraries make many objects and little garbage, so it collects seldom."""
    gc.set_threshold(200_000)
    try:
        main()
    finally:
        gc.freeze()


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A legacy console has no Greek letters.
            stream.reconfigure(errors="replace")
    try:
        app(arguments, prog_name="stratherm")
    except ValueError as error:
        _stop(BAD_INPUT, str(error))
    except OSError as error:
        _stop(BAD_INPUT, f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except Exception as error:
        from thermal import SolverError

        if isinstance(error, SolverError):
            _stop(NOT_SOLVED, str(error))
        # Python's own status for a crash is 1, which here means that a check fails.
        _stop(INTERNAL_FAULT, f"a fault in Stratherm itself, please report it with the input: {error!r}")


def _stop(status: int, message: str) -> NoReturn:
    print(f"error: {printable(message)}", file=sys.stderr)
    sys.exit(status)
