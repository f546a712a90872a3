"""From a path or an upload to its contents, with the file's name on any refusal."""

from pathlib import Path

from isodyne.errors import InputError, plain
from isodyne.files import text
from isodyne.files.formats import Contents, File, read_file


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
        data = text.unpacked(data)
        if not data or data.isspace():
            raise InputError("The file is empty.")
        return read_file(File(data, name))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
