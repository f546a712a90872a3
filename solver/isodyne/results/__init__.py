"""The quantities; tables and grids of them; comparison with a reference; saving."""

from isodyne.results.angles import declination, deflection, inclination
from isodyne.results.comparison import Comparison, potential_error_at
from isodyne.results.errors import ERRORS, error_values, in_small_unit
from isodyne.results.evaluation import Evaluation
from isodyne.results.node_table import NodeTable, real_columns
from isodyne.results.place_table import PlaceTable
from isodyne.results.quantities import QUANTITIES, Quantity, Values, quantities_of
from isodyne.results.reference import Reference, with_sign
from isodyne.results.saving import FIELD_FORMATS, TABLE_FORMATS, check_format, save
from isodyne.results.sphere_grid import netcdf_bytes

__all__ = [
    "ERRORS",
    "FIELD_FORMATS",
    "QUANTITIES",
    "TABLE_FORMATS",
    "Comparison",
    "Evaluation",
    "NodeTable",
    "PlaceTable",
    "Quantity",
    "Reference",
    "Values",
    "check_format",
    "declination",
    "deflection",
    "error_values",
    "in_small_unit",
    "inclination",
    "netcdf_bytes",
    "potential_error_at",
    "quantities_of",
    "real_columns",
    "save",
    "with_sign",
]
