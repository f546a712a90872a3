"""What is measured of a field, and where: all that a solver is given."""

from isodyne.measurements.coverage import Coverage
from isodyne.measurements.equator import DipEquator, dip_equator_of
from isodyne.measurements.extent import MAX_REGIONAL_STATIONS, is_regional, region_of
from isodyne.measurements.intensity import Intensity, SphereIntensity, Survey, centrifugal
from isodyne.measurements.regional_simulation import simulate_region, survey_in
from isodyne.measurements.simulate import even_survey, survey_everywhere

__all__ = [
    "MAX_REGIONAL_STATIONS",
    "Coverage",
    "DipEquator",
    "Intensity",
    "SphereIntensity",
    "Survey",
    "centrifugal",
    "dip_equator_of",
    "even_survey",
    "is_regional",
    "region_of",
    "simulate_region",
    "survey_everywhere",
    "survey_in",
]
