"""Whether what a solution leaves unfitted, noise or detail between the stations, spoils its long wavelengths."""

import math

import numpy as np

from isodyne.fields import Field, degree_rms, difference, normal_field

_TOLERATED = 0.1  # of the potential's variation about the flattened monopole
_ROUNDING = 1e-11


def aliasing_warnings(field: Field, misfit: float, stations: int) -> tuple[str, ...]:
    """For gravity all over the sphere. `misfit` is the RMS residual over the field's strength."""
    degrees = np.arange(field.degree + 1)
    spare = max(stations - (field.degree + 1) ** 2, 1)
    # Taken as white, the misfit adds misfit²/spare to the variance of each harmonic of the intensity, and the
    # Neumann solve divides that harmonic by l + 1.
    spread = misfit * math.sqrt(np.sum((2 * degrees + 1) / (degrees + 1) ** 2) / spare)
    features = difference(field, normal_field(field, flattened=not field.is_dimensionless))
    variation = np.linalg.norm(degree_rms(features, 1.0)[1:]) / (field.strength * field.reference_radius)
    if spread <= max(_TOLERATED * variation, _ROUNDING):
        return ()
    size = float(f"{spread * field.reference_radius:.1g}")
    return (
        "The stations are few for the size of the misfit. If that is noise, or detail finer than their spacing, it "
        f"leaves the potential uncertain by roughly {size:,g}{'' if field.is_dimensionless else ' m of height'} RMS.",
    )
