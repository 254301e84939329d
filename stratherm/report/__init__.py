"""Self-contained HTML reports. A template extends `base.html`, and `render` fills it."""

from stratherm.report.page import embed, render

__all__ = ["embed", "render"]
