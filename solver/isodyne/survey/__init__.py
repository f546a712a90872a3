"""Least-squares fits of a field to intensities at any positions."""
