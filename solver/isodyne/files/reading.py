"""Tell a file's kind from its contents, and read it."""

from pathlib import Path
from typing import TypeAlias

from isodyne.errors import InputError, plain
from isodyne.files import coefficients, gdf, icgem, igrf, meshes, netcdf, shadr, shc, table, text, wmm, xlsx
from isodyne.files.columns import Measurements
from isodyne.files.header import find_line, icgem_header
from isodyne.files.model import Model
from isodyne.mesh import Mesh

Contents: TypeAlias = Model | Measurements | Mesh


def path_bytes(path: Path) -> bytes:
    try:
        return text.file_bytes(path)
    except InputError as error:
        raise InputError(f"{plain(str(path))}: {error}") from None


def read_path(path: Path) -> Contents:
    return read_bytes(path_bytes(path), path.name)


def read_bytes(data: bytes, name: str) -> Contents:
    name = plain(name)[:100]
    try:
        text.check_size(len(data))
        return _read(text.unpacked(data), name)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _read(data: bytes, name: str) -> Contents:
    if not data or data.isspace():
        raise InputError("The file is empty.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old Excel file (.xls). Save it as .xlsx or CSV.")
    if suffix := meshes.mesh_suffix(data, name):
        return meshes.read_mesh(data, suffix, name)
    if data.startswith(netcdf.SIGNATURES):
        return netcdf.read_netcdf(data, name)
    lines = xlsx.workbook_lines(data) if data.startswith(b"PK\x03\x04") else text.text_lines(data)
    if (at := find_line(lines, "end_of_head")) is not None:
        header = icgem_header(lines, at)
        is_grid = header.keys() & {"functional", "grid_format"}
        return gdf.read_gdf(lines, at, header, name) if is_grid else icgem.read_icgem(lines, at, name)
    if find_line(lines, "product_type") is not None and find_line(lines, "modelname") is not None:
        raise InputError("This ICGEM file has no end_of_head line, so it is cut off or damaged.")
    if (at := find_line(lines, "g/h")) is not None:
        return igrf.read_igrf(lines, at, name)
    if (at := wmm.find_wmm_header(lines)) is not None:
        return wmm.read_wmm(lines, at)
    if (at := shc.find_shc_header(lines)) is not None:
        return shc.read_shc(lines, at, name)
    if (at := shadr.find_shadr_header(lines)) is not None:
        return shadr.read_shadr(lines, at, name)
    if (at := table.find_table_header(lines)) is not None:
        return table.read_table(lines, at, name)
    if (at := coefficients.find_coefficients(lines)) is not None:
        return coefficients.read_coefficients(lines, at, name)
    return table.read_bare_table(lines, name)
