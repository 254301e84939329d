"""Fit files: from logs or a maker's table to a material, with its plots and its report."""
