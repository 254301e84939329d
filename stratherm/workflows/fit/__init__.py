"""Fit files: from logs or a manufacturer's table to a material, with its plots and its report."""
