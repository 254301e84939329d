"""What a report, or a command's answer in the terminal, is put together from."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from stratherm.report.sheet import CalculationSheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Table:
    """`numeric` holds the places of the columns that are aligned as numbers."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Container[int] = ()


@dataclass(frozen=True)
class Plot:
    figure: Figure
    caption: str


@dataclass(frozen=True)
class Drawing:
    """`svg` goes into the page as it is, so it must come from `page.render`, which escapes users' text."""

    svg: str
    caption: str


Block: TypeAlias = Paragraph | Heading | Table | Plot | Drawing | CalculationSheet
Sections: TypeAlias = dict[str, list[Block]]
"""A report's blocks, under their numbered headings."""
