"""Whether the uncertainty of a field of gravity is large against the field's own features."""

import math

import numpy as np

from isodyne.fields import Field, degree_rms, difference, normal_field
from isodyne.solvers.uncertainty.estimate import GlobalUncertainty

_TOLERATED = 0.1  # of the potential's variation about the flattened monopole
_ROUNDING = 1e-11
_QUICK_STATIONS = 20_000  # with more, a solve does not wait for the whole uncertainty


def uncertainty_warnings(field: Field, uncertainty: GlobalUncertainty, misfit: float, stations: int) -> tuple[str, ...]:
    """For stations all over the sphere. `misfit` is that of one station, in the field's unit."""
    features = difference(field, normal_field(field, flattened=not field.is_dimensionless))
    variation = np.linalg.norm(degree_rms(features, 1.0)[1:]) / (field.strength * field.reference_radius)
    tolerated = max(_TOLERATED * float(variation), _ROUNDING)
    # Taken as white, the misfit adds misfit²/stations to the variance of each harmonic of the intensity, and the
    # Neumann solve divides that harmonic by l + 1. That says at no cost whether to look closer.
    degrees = np.arange(field.degree + 1)
    spread = misfit / field.strength * math.sqrt(np.sum((2 * degrees + 1) / (degrees + 1) ** 2) / stations)
    if spread > tolerated / 2 and stations <= _QUICK_STATIONS and uncertainty.is_quick:
        spread = uncertainty.rms_of_fitted_degrees()
    if spread <= tolerated:
        return ()
    size = float(f"{spread * field.reference_radius:.1g}")
    return (
        "The stations are few for the size of the misfit. That noise, or detail finer than their spacing, leaves "
        f"the potential uncertain by roughly {size:,g}{'' if field.is_dimensionless else ' m of height'} RMS.",
    )
