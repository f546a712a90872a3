"""Least-squares fits of harmonics to intensities all over the sphere."""
