"""Write results. A write is atomic: a failure leaves an existing file as it was."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from isodyne.errors import InputError, plain
from isodyne.field import Field
from isodyne.files.icgem import icgem_bytes
from isodyne.files.netcdf import netcdf_bytes
from isodyne.files.shc import shc_bytes
from isodyne.table import NodeTable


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
        check_kind(target.suffix.lower(), result.kind, result.is_complex)
        write_atomically(target, FIELD_FORMATS[check_output(target, FIELD_FORMATS)](result))
    else:
        raise InputError("save takes a node table or a field, such as solution.field.")


def check_kind(suffix: str, kind: str, is_complex: bool) -> None:
    """Refuse a format that cannot hold this field."""
    if suffix == ".gfc" and (kind != "gravity" or is_complex):
        raise InputError("A .gfc file holds a real gravity field. Use .shc for a magnetic one, or .nc for any.")
    if suffix == ".shc" and kind != "magnetic":
        raise InputError("A .shc file holds a magnetic field. Use .gfc for gravity.")


def check_output(path: Path, suffixes: Iterable[str]) -> str:
    """The path's suffix, once it is known that the file can be written."""
    shown = plain(str(path))
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{shown}: the name must end in one of {', '.join(suffixes)}.")
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{shown} is a folder or a device, not a file.")
        if not path.parent.is_dir():
            raise InputError(f"{shown}: the folder does not exist.")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{shown} is read-only.")
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise InputError(f"{shown} cannot be written: {error.strerror}.") from None
    return path.suffix.lower()


def write_atomically(path: Path, data: bytes) -> None:
    target = path.resolve()  # write through a link, not over it
    partial = target.with_name(f".isodyne-{secrets.token_hex(6)}.part")
    try:
        with partial.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        raise InputError(f"{plain(str(path))} cannot be written: {error.strerror}.") from None
    finally:
        partial.unlink(missing_ok=True)
