"""Formats of values on a grid."""
