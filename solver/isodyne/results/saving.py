"""Which results go into which formats."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

from isodyne.errors import InputError
from isodyne.fields import Field, Physics
from isodyne.files import check_output, icgem_bytes, shc_bytes, write_atomically
from isodyne.results.node_table import NodeTable
from isodyne.results.sphere_grid import netcdf_bytes


def _csv_bytes(table: NodeTable) -> bytes:
    columns = table.columns
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return "\n".join([",".join(columns), *(",".join(map(repr, row)) for row in rows), ""]).encode("ascii")


def _vtp_bytes(table: NodeTable) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "nodes.vtp"
        table.to_pyvista().save(path)
        return path.read_bytes()


TABLE_FORMATS: dict[str, Callable[[NodeTable], bytes]] = {".csv": _csv_bytes, ".vtp": _vtp_bytes}

FIELD_FORMATS: dict[str, Callable[[Field], bytes]] = {".gfc": icgem_bytes, ".shc": shc_bytes, ".nc": netcdf_bytes}


def save(result: NodeTable | Field, path: str | os.PathLike[str]) -> None:
    """Write a node table as .csv or .vtp, or a field as .gfc, .shc or .nc, by the suffix."""
    target = Path(path)
    if isinstance(result, NodeTable):
        write_atomically(target, TABLE_FORMATS[check_output(target, TABLE_FORMATS)](result))
    elif isinstance(result, Field):
        check_format(target.suffix.lower(), result.physics, result.is_complex)
        write_atomically(target, FIELD_FORMATS[check_output(target, FIELD_FORMATS)](result))
    else:
        raise InputError("save takes a node table or a field, such as solution.field.")


def check_format(suffix: str, physics: Physics, is_complex: bool) -> None:
    """Refuse a format that cannot hold this field."""
    if suffix == ".gfc" and (suffix != physics.model_suffix or is_complex):
        raise InputError("A .gfc file holds a real gravity field. Use .shc for a magnetic one, or .nc for any.")
    if suffix == ".shc" and suffix != physics.model_suffix:
        raise InputError("A .shc file holds a magnetic field. Use .gfc for gravity.")
