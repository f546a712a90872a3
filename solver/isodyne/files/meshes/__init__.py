"""Formats of nodes and cells."""
