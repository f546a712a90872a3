"""Formats of rows and named columns."""
