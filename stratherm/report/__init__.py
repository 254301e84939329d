"""Self-contained HTML reports. A template extends `base.html`, and `render` fills it."""

from stratherm.report.page import render as render
