"""Sections and elastic stability: numbers in, numbers out, in SI."""
