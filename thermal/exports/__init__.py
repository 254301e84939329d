"""A temperature history as the files that structural programs read."""

from thermal.exports.formats import export

__all__ = ["export"]
