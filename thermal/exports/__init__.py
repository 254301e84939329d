"""A temperature history as the files that structural programs read."""

from thermal.exports.formats import FORMATS, export

__all__ = ["FORMATS", "export"]
