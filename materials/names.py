"""Finding things by the names that people type."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import TypeVar

from materials.errors import InputError

T = TypeVar("T")
_MOST_LISTED = 16


def normalise(name: str) -> str:
    """A name without its letter case, spaces, hyphens and underscores, however its accents are stored."""
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFC", name)).casefold()


def suggestion(name: str, known: Iterable[str]) -> str:
    """The nearest known name as a question, or else the choices."""
    names = {normalise(item): item for item in known}
    # "sand" is as near to each of its states, and none of them may be favoured.
    near = [key for key, item in names.items() if name.casefold() in re.split(r"[\s_-]", item.casefold())][:3]
    near = near or difflib.get_close_matches(normalise(name), names, n=1, cutoff=0.65)
    near = near or [key for key in names if normalise(name) and normalise(name) in key][:3]
    first_word = normalise(re.split(r"[\s_-]", name.strip())[0])
    near = near or [key for key in names if len(first_word) > 2 and key.startswith(first_word)][:3]
    if near:
        return f"did you mean {' or '.join(repr(names[key]) for key in near)}?"
    listed = list(names.values())
    return f"choose from {', '.join(listed[:_MOST_LISTED])}{', ...' if len(listed) > _MOST_LISTED else ''}"


def lookup(what: str, name: str, known: Mapping[str, T]) -> T:
    """The entry that a name stands for, or an error that suggests the nearest."""
    if name in known:
        return known[name]
    for key, item in known.items():
        if normalise(key) == normalise(name):
            return item
    raise InputError(f"unknown {what} {name!r}; {suggestion(name, known)}")
