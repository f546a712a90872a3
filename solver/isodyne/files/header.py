"""Headers of `key value` lines, as ICGEM's files and commented tables have them."""

import re
from collections.abc import Sequence

ICGEM_GRID_KEYS = {"functional", "grid_format"}  # which its models do not have
_ENTRY = re.compile(r'[\s#%!/"]*([A-Za-z_]\w*)(?:\s*[:=]\s*|[\s,;]+)(.*)')
_STATEMENT = re.compile(r'[\s#%!/"]*([A-Za-z][\w ]{0,30}?)\s*[:=]\s*(.*)')


def find_line(lines: Sequence[str], start: str) -> int | None:
    """The index of the first line that starts with a word, in any case, among those that a header can fill."""
    return next(
        (index for index, line in enumerate(lines[:5000]) if line.lstrip()[:40].lower().startswith(start)), None
    )


def icgem_header(lines: Sequence[str], end: int) -> dict[str, str]:
    """Free text may come first; `begin_of_head` ends it, and otherwise the last use of a key counts."""
    start = find_line(lines[:end], "begin_of_head") or 0
    return _entries(_ENTRY, lines[start:end])


def statements(lines: Sequence[str]) -> dict[str, str]:
    """What the lines above a table say as `key: value` or `key = value`."""
    return _entries(_STATEMENT, lines)


def _entries(pattern: re.Pattern[str], lines: Sequence[str]) -> dict[str, str]:
    found = (pattern.match(line[:500]) for line in lines)
    return {entry[1].lower().replace(" ", "_"): entry[2].strip(' \t,;"') for entry in found if entry}
