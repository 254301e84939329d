"""Cross-sections, by name or from their dimensions."""

from stratherm.checks.sections.catalogue import i_sections as i_sections
from stratherm.checks.sections.catalogue import listing as listing
from stratherm.checks.sections.catalogue import member_section as member_section
from stratherm.checks.sections.catalogue import pile_section as pile_section
from stratherm.checks.sections.catalogue import sheet_piles as sheet_piles
from stratherm.checks.sections.shapes import ISection as ISection
from stratherm.checks.sections.shapes import PileSection as PileSection
from stratherm.checks.sections.shapes import RectangularTube as RectangularTube
from stratherm.checks.sections.shapes import RoundTube as RoundTube
from stratherm.checks.sections.shapes import Shape as Shape
