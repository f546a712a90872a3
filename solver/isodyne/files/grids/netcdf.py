"""netCDF files of intensities, on a grid or at stations."""

import io
import math
import warnings
from typing import Any

import numpy as np

from isodyne.errors import MAX_STATIONS, InputError, quoted
from isodyne.files.formats import Evidence, File, reader
from isodyne.files.tables.columns import Column, Measurements, Title, assign_roles

_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"\x89HDF")
_AXES_BY_UNIT = {"degrees_east": "longitude", "degrees_north": "latitude"}


@reader(Evidence.FIRST_BYTES)
def read_netcdf(file: File) -> Measurements | None:
    data, name = file.data, file.name
    if not data.startswith(_SIGNATURES) or name.lower().endswith(".vtkhdf"):
        return None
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
