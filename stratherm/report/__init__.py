"""Reports, plots and result files. Nothing here knows a subject."""
