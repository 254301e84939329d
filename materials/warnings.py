"""Warnings: sentences for the reader, each with a code and a kind for programs."""

import re
from collections.abc import Iterable
from typing import Any, Literal, Self, TypeAlias

Kind: TypeAlias = Literal["action", "assumption"]
FILE_READ = "file-read"
"""The code of the line that says what was read from a user's file."""
# A figure, but not part of a name such as HEB 200.
_NUMBER = re.compile(r"(?<= )(?<![A-Z] )-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?= |$)")


class CodedWarning(str):
    """A warning's text, with what a program may test in place of the wording.

    Attributes:
        code: what it is about, such as "outside-range". Several sentences may share one.
        kind: "action" if the verdict may be wrong unless the reader does something, or "assumption" if it
            holds for every such case.
    """

    code: str
    kind: Kind

    def __new__(cls, text: str, code: str, kind: Kind) -> Self:
        warning = super().__new__(cls, text)
        warning.code, warning.kind = code, kind
        return warning

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.code, self.kind)


def action(code: str, text: str) -> CodedWarning:
    return CodedWarning(text, code, "action")


def assumption(code: str, text: str) -> CodedWarning:
    return CodedWarning(text, code, "assumption")


def coded(text: str) -> CodedWarning:
    """A user's own note is plain text, and states an assumption."""
    return text if isinstance(text, CodedWarning) else assumption("note", text)


def prefixed(prefix: str, warnings: Iterable[str]) -> list[CodedWarning]:
    """The same warnings, each with `prefix` in front."""
    return [CodedWarning(prefix + item, item.code, item.kind) for item in map(coded, warnings)]


def ordered(warnings: Iterable[str]) -> list[CodedWarning]:
    """Each once, with the actions first."""
    return list(dict.fromkeys(sorted(map(coded, warnings), key=lambda item: item.kind != "action")))


def actions(warnings: Iterable[str]) -> list[CodedWarning]:
    """Those that the reader must act on, each once."""
    return [item for item in ordered(warnings) if item.kind == "action"]


def merged(warnings: Iterable[str]) -> list[str]:
    """Of warnings that differ only in their figures, the one furthest past its limit, on either side."""
    kinds: dict[object, list[tuple[float, list[float], str]]] = {}
    for text in warnings:
        figures = list(map(float, _NUMBER.findall(text)))
        kind = (
            coded(text).kind,
            _NUMBER.sub("#", text),
            tuple(sorted(range(len(figures)), key=figures.__getitem__)),
        )
        kinds.setdefault(kind, []).append((max(figures, default=0) - min(figures, default=0), figures, text))
    return [max(alike)[-1] for alike in kinds.values()]
