"""Write files. A write is atomic: a failure leaves an existing file as it was."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from isodyne.errors import InputError, plain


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
