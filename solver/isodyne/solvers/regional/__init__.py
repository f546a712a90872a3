"""A survey of a region: a global model, plus layers of buried dipoles that the intensity determines."""

from isodyne.solvers.regional.fit import fit_regional

__all__ = ["fit_regional"]
