"""The quantities; tables and grids of them; comparison with a reference; saving."""

from isodyne.results.comparison import Comparison
from isodyne.results.node_table import NodeTable, real_columns
from isodyne.results.quantities import as_height, declination, deflection, inclination
from isodyne.results.reference import comparable, points_inward, same_sign
from isodyne.results.saving import FIELD_FORMATS, TABLE_FORMATS, check_format, save
from isodyne.results.sphere_grid import netcdf_bytes

__all__ = [
    "FIELD_FORMATS",
    "TABLE_FORMATS",
    "Comparison",
    "NodeTable",
    "as_height",
    "check_format",
    "comparable",
    "declination",
    "deflection",
    "inclination",
    "netcdf_bytes",
    "points_inward",
    "real_columns",
    "same_sign",
    "save",
]
