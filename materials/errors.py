"""Bad input, and saying where it is."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input is wrong, and the message says how. Any other exception is a fault in Stratherm."""


class NotWholeError(InputError):
    """A count was given as a fraction."""


@contextmanager
def error_context(where: object) -> Iterator[None]:
    """Put a file or a key in front of any complaint about the input."""
    try:
        yield
    except InputError as error:
        if not str(error).startswith(f"{where}: "):
            error.args = (f"{where}: {error}",)
        raise
