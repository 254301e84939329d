"""Cross-sections, by name or from their dimensions."""

from stratherm.checks.sections.catalogue import i_sections, listing, member_section, pile_section, sheet_piles
from stratherm.checks.sections.shapes import ISection, PileSection, RectangularTube, RoundTube, Shape

__all__ = [
    "ISection",
    "PileSection",
    "RectangularTube",
    "RoundTube",
    "Shape",
    "i_sections",
    "listing",
    "member_section",
    "pile_section",
    "sheet_piles",
]
