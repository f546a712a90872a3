"""netCDF: intensities in, on a grid or at stations, and a recovered field out."""

import io
import math
import warnings
from typing import Any

import numpy as np

from isodyne.errors import MAX_STATIONS, InputError, plain, quoted
from isodyne.field import Field, Sample
from isodyne.files.columns import Column, Measurements, Title, assign_roles
from isodyne.harmonics import Grid
from isodyne.points import Points
from isodyne.table import FORMAT_VERSION, real_columns

SIGNATURES = (b"CDF\x01", b"CDF\x02", b"\x89HDF")
_AXES_BY_UNIT = {"degrees_east": "longitude", "degrees_north": "latitude"}


def read_netcdf(data: bytes, name: str) -> Measurements:
    import xarray

    engine = "scipy" if data.startswith(b"CDF") else "h5netcdf"
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            xarray.open_dataset(
                io.BytesIO(data), engine=engine, decode_times=False, create_default_indexes=False
            ) as dataset,
        ):
            return _measurements(dataset, name)
    except InputError:
        raise
    except Exception:  # the back ends raise whatever their parsers meet
        raise InputError("This netCDF file is cut off or damaged. Get it again.") from None


def _title(name: str, variable: Any) -> Title:
    unit = str(variable.attrs.get("units", variable.attrs.get("unit", "")))
    if unit in _AXES_BY_UNIT:
        return Title(_AXES_BY_UNIT[unit], "degrees")
    title = Title.of(name)
    if title.role in (None, "z"):
        described = Title.of(str(variable.attrs.get("standard_name", variable.attrs.get("long_name", name))))
        title = Title(
            f"{title.name} {described.name}" if described.role is None else described.name, title.unit or described.unit
        )
    return Title(title.name, unit or title.unit)


def _measurements(dataset: Any, name: str) -> Measurements:
    variables = {
        str(key): variable
        for key, variable in dataset.variables.items()
        if variable.dtype.kind in "fiu" and not str(key).endswith(("_bnds", "_bounds", "crs", "spatial_ref"))
    }
    titles = [_title(key, variable) for key, variable in variables.items()]
    roles = assign_roles(titles, [variable.ndim > 0 for variable in variables.values()])
    roles.pop("time", None)
    if "longitude" not in roles or not roles.keys() & {"latitude", "colatitude"}:
        raise InputError(f"The file has no longitude and latitude; it holds {quoted(', '.join(variables), 100)}.")
    chosen = {role: list(variables.values())[index].squeeze() for role, index in roles.items()}
    positions = [chosen[role] for role in ("latitude", "colatitude", "longitude") if role in chosen]
    sizes = {axis: size for variable in positions for axis, size in variable.sizes.items()}
    if math.prod(sizes.values()) > MAX_STATIONS:
        raise InputError(f"The file has {math.prod(sizes.values()):,} points, above the limit of {MAX_STATIONS:,}.")
    if extra := [axis for variable in chosen.values() for axis in variable.dims if axis not in sizes]:
        raise InputError(f"The values also vary along {quoted(str(extra[0]))}. Save a single slice of them.")
    columns = {
        role: Column(titles[roles[role]], np.asarray(variable.set_dims(sizes).transpose(*sizes).values, float).ravel())
        for role, variable in chosen.items()
    }
    header = {str(key).lower(): str(value) for key, value in dataset.attrs.items()}
    return Measurements(name, "netCDF file", columns, header)


def netcdf_bytes(field: Field, radius: float = 1.0) -> bytes:
    """The field on a grid with both poles, fine enough to carry its degree."""
    import xarray

    steps = 180 * math.ceil((field.degree + 1) / 180)
    sample = Sample(field, Points(Grid("CC", steps + 1, 2 * steps), radius))
    potential_unit, unit = ("m2 s-2", "m s-2") if field.kind == "gravity" else ("nT m", "nT")
    if field.is_dimensionless:
        potential_unit = unit = "1"
    values = {"potential": sample.potential, "intensity": sample.intensity}
    values.update(zip(("field_r", "field_theta", "field_phi"), sample.vector, strict=True))
    variables = {
        key: (
            ("latitude", "longitude"),
            column.reshape(steps + 1, -1),
            {"units": potential_unit if "potential" in key else unit},
        )
        for key, column in real_columns(values).items()
    }
    axes = {
        "latitude": ("latitude", np.linspace(90, -90, steps + 1), {"units": "degrees_north"}),
        "longitude": ("longitude", np.arange(2 * steps) * 180 / steps, {"units": "degrees_east"}),
    }
    attributes = {
        "title": plain(field.name),
        "isodyne_format": FORMAT_VERSION,
        "comment": "Geocentric latitude. The components point up, south and east, with no centrifugal part.",
        "kind": field.kind,
        "degree": field.degree,
        "surface": "sphere",
        "rotation": "0",
        "reference_radius": np.float64(field.reference_radius),
        "height": np.float64((radius - 1) * field.reference_radius),
        **({} if field.gm is None else {"gm": np.float64(field.gm)}),
    }
    return bytes(xarray.Dataset(variables, axes, attributes).to_netcdf(engine="scipy"))
