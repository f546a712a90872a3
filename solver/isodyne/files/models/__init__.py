"""Formats of harmonic coefficients."""
