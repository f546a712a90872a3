"""The files that users have opened. A view names one by a token of its contents, and never by a path."""

import hashlib
import threading
from collections import OrderedDict
from pathlib import Path
from typing import NamedTuple

from isodyne.errors import InputError, plain
from isodyne.files import Contents, path_bytes, read_bytes
from isodyne.loading import BUNDLED, CLOSED_FORMS, Origin, closed_form, contents_of, origin_of

_MAX_UPLOADS = 32
_MAX_UPLOAD_BYTES = 1_500_000_000


class _Entry(NamedTuple):
    contents: Contents
    name: str  # as a command would give it
    size: int


class OpenFiles:
    """Shared by all tabs, so that a reload finds its file. The oldest uploads make room for new ones."""

    def __init__(self) -> None:
        self._entries: OrderedDict[str, _Entry] = OrderedDict()
        self._kept: set[str] = set()
        self._lock = threading.Lock()

    def add(self, data: bytes, name: str, *, keep: bool = False) -> str:
        token = "file-" + hashlib.sha256(data).hexdigest()[:12]
        entry = _Entry(read_bytes(data, Path(name).name), plain(name), len(data))
        with self._lock:
            self._entries[token] = entry
            self._entries.move_to_end(token)
            self._kept |= {token} if keep else set()
            spare = [each for each in self._entries if each not in self._kept and each != token]
            while spare and (
                len(spare) >= _MAX_UPLOADS or sum(self._entries[each].size for each in spare) > _MAX_UPLOAD_BYTES
            ):
                del self._entries[spare.pop(0)]
        return token

    def add_path(self, path: Path) -> str:
        return self.add(path_bytes(path), str(path), keep=True)

    def __contains__(self, token: str) -> bool:
        return token in self._entries

    def contents(self, key: str) -> Contents:
        """Of a bundled model, or of a token."""
        if key in BUNDLED:
            return contents_of(key)
        with self._lock:
            if key not in self._entries:
                raise InputError("A file that this view needs is no longer open. Open it again.")
            self._entries.move_to_end(key)
            return self._entries[key].contents

    def origin(self, key: str) -> Origin:
        return closed_form(key) if key in CLOSED_FORMS else origin_of(self.contents(key))

    def name(self, key: str) -> str:
        entry = self._entries.get(key)
        return key if entry is None else entry.name
