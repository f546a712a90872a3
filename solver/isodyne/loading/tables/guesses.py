"""Likely meanings of columns, from their values and from other languages' words. They are only ever proposed."""

import re
import unicodedata

import numpy as np

from isodyne.files import ANOMALIES, OpenQuestion, Title, Unanswered
from isodyne.geometry import Array
from isodyne.loading.tables.layout import LABEL, SKIP, VERTICALS, Layout
from isodyne.loading.tables.times import likely_time_unit

HEIGHT_WORDS = (
    r"ho+e?he|hoogte|hojd|hoyde|altur|altez|alt|cota|quota|elev|haut|height|hgt|wysok|vysk|korkeus|kot$|высот|高"
)
BOUGUER = (
    "is not an intensity, and cannot be made one again: a Bouguer or isostatic anomaly has the attraction of the "
    "terrain taken away, with a density and corrections that the file does not hold. Use the observed gravity or the "
    "free-air anomaly."
)
FILTERED = (
    "A field that is reduced to the pole, or any derivative, is not the intensity at the stations, and gives a wrong "
    "vector. Use the values from before that step."
)
_WORDS = {
    "latitude": r"breit|breed|bredd|lat|szerok|sirka|enlem|широт|纬|緯",
    "longitude": r"la+e?ng|leng|lon|dlug|delka|boylam|долгот|经|経",
    "elevation": HEIGHT_WORDS,
}
_WHOLE = {
    "mGal": (9.7e5, 9.9e5),
    "m/s2": (9.7, 9.9),
    "Gal": (970, 990),
    "uGal": (9.7e8, 9.9e8),
    "um/s2": (9.7e6, 9.9e6),
}
_MAGNETIC = {"nT": (1.5e4, 7e4), "uT": (15, 70), "gauss": (0.15, 0.7), "T": (1.5e-5, 7e-5)}


def likely_units(values: Array) -> tuple[str, ...]:
    """Those in which these would be intensities on the Earth."""
    typical = np.nanmedian(values) if len(values) else np.nan
    return tuple(unit for unit, (low, high) in (_WHOLE | _MAGNETIC).items() if low < typical < high)


def plain_letters(text: str) -> str:
    return "".join(char for char in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(char))


def is_counter(values: Array) -> bool:
    """Whole numbers that only ever grow, as a row's number does."""
    return len(values) > 3 and not (values % 1).any() and bool((np.diff(values) > 0).all())


def header_text(layout: Layout, roles: list[str], units: list[str]) -> str:
    """The user's header that gives each column this role and unit."""
    return ",".join(map(_title_text, layout.titles, roles, units))


def _title_text(title: Title, role: str, unit: str) -> str:
    if role == SKIP:
        return SKIP
    name = re.sub(r"[,;\t()\[\]]+", " ", title.name).strip()
    if role == "label":
        return LABEL + name if name and Title.of(name).role != "label" else name or "id"
    # These names may say more than their role: how time is counted, or in which sense.
    keeps_name = Title.of(name).role == role and (role == "time" or title.says("west|south"))
    name = name if keeps_name else role
    if role in ("intensity", *ANOMALIES) and (level := title.level):
        name = f"{role} at {level.text}" if level.is_certain else f"{role} {level.text}"
    return f"{name} ({unit})" if unit else name


def shown_roles(layout: Layout) -> list[str]:
    roles = [SKIP] * len(layout.titles)
    for role, index in layout.roles.items():
        roles[index] = role
    if layout.has("latitude") and layout.title("latitude").is_geocentric:
        roles[layout.roles["latitude"]] = "geocentric_latitude"
    return roles


def question_about(
    layout: Layout, purpose: str, doubt: str, meant: dict[int, tuple[str, str]] | None = None
) -> Unanswered:
    """`meant` holds the likely role and unit of the columns that the doubt is about."""
    proposals = () if FILTERED in doubt else _proposals(layout, purpose, meant or {})
    says_bouguer = "boug" in layout.table.name.lower() or layout.header.search("bouguer|isostatic")
    if says_bouguer and purpose == "source" and not layout.is_given and "free_air_anomaly" in "".join(proposals):
        doubt, proposals = f"{doubt} The file's name or header speaks of a Bouguer anomaly. That {BOUGUER}", ()
    example = proposals[0] if proposals else "longitude,latitude,height (m),gravity (mGal)"
    advice = f'Name the columns, with - for one to skip, {"perhaps" if proposals else "as in"}: "{example}".'
    return Unanswered.of(OpenQuestion("columns", doubt, proposals, advice))


def _proposals(layout: Layout, purpose: str, meant: dict[int, tuple[str, str]]) -> tuple[str, ...]:
    guess = _Guess(layout, meant)
    is_either_order = guess.position()
    if not guess.has("longitude") or not guess.has("latitude", "geocentric_latitude", "colatitude"):
        return ()
    if not meant and not {"source": guess.source, "terrain": guess.terrain}.get(purpose, guess.places)():
        return ()
    if purpose in ("source", "at"):
        guess.labels(every=purpose == "at")
    swapped = [{"longitude": "latitude", "latitude": "longitude"}.get(role, role) for role in guess.roles]
    return tuple(header_text(layout, roles, guess.units) for roles in [guess.roles, swapped][: 1 + is_either_order])


class _Guess:
    def __init__(self, layout: Layout, meant: dict[int, tuple[str, str]]) -> None:
        self.layout, self.samples = layout, layout.samples
        self.roles, self.units = shown_roles(layout), [title.unit for title in layout.titles]
        for index, (role, unit) in meant.items():
            self.roles[index], self.units[index] = role, unit

    def has(self, *roles: str) -> bool:
        return any(role in self.roles for role in roles)

    @property
    def open(self) -> list[int]:
        """Numbers to the right of the position come first: those before it tend to be names."""
        layout, first = self.layout, self.roles.index("longitude") if self.has("longitude") else 0
        usable = (None, "x", "y", "z", "intensity", "height", "elevation", "longitude", "latitude", "free_air_anomaly")
        found = [i for i in layout.free_numbers if self.roles[i] == SKIP and layout.titles[i].role in usable]
        return sorted(found, key=lambda index: index < first)

    def set(self, index: int, role: str, unit: str = "") -> None:
        self.roles[index], self.units[index] = role, self.units[index] or unit

    def named(self, role: str) -> list[int]:
        return [index for index in self.open if re.search(_WORDS[role], plain_letters(self.layout.titles[index].key))]

    def reach(self, index: int) -> float:
        return float(np.abs(self.samples[index]).max())

    def position(self) -> bool:
        """Whether the two angles could as well be the other way round."""
        for role, limit in (("latitude", 90), ("longitude", 360.5)):
            found = [index for index in self.named(role) if self.reach(index) <= limit]
            if found and not self.has(role, f"geocentric_{role}", f"co{role}"):
                self.set(found[0], role)
        angles = [index for index in self.open if self.reach(index) <= 360.5]
        angles = [index for index in angles if not is_counter(self.samples[index])]
        has_north = self.has("latitude", "geocentric_latitude", "colatitude")
        if self.has("longitude") != has_north and angles:
            self.set(angles[0], "longitude" if has_north else "latitude")
        if self.has("longitude") or has_north:
            return False
        pairs = [(i, i + 1) for i in angles if i + 1 in angles and min(self.reach(i), self.reach(i + 1)) <= 90]
        pairs.sort(key=lambda pair: bool((self.samples[pair[0]] % 1).any() < (self.samples[pair[1]] % 1).any()))
        if not pairs:
            return False
        first, second = pairs[0]
        is_east_first = self.reach(first) > 90 or (self.layout.titles[first].role == "x" and self.reach(second) <= 90)
        self.set(first, "longitude" if is_east_first else "latitude")
        self.set(second, "latitude" if is_east_first else "longitude")
        return max(self.reach(first), self.reach(second)) <= 90

    def vertical(self, *, least_spread: float = 0.0) -> None:
        titles = self.layout.titles
        for index in (
            [] if self.has(*VERTICALS) else [i for i in self.open if titles[i].role in ("height", "elevation")]
        ):
            # To geodesists h is above the ellipsoid, and H above the sea.
            role = "elevation" if titles[index].name == "H" else str(titles[index].role)
            if not self.has(role):
                self.set(index, role, likely_vertical(self.samples[index])[1])
        for index in [] if self.has(*VERTICALS) else [*self.named("elevation"), *self.open]:
            role, unit = likely_vertical(self.samples[index])
            is_named = index in self.named("elevation")
            is_after = index > self.roles.index("longitude") and np.ptp(self.samples[index]) >= least_spread
            if role and (is_named or is_after):
                self.set(index, role, unit)
                return

    def source(self) -> bool:
        if not self.has("intensity", "east", "horizontal", *ANOMALIES):
            titles = self.layout.titles
            possible = [i for i in self.open if i not in self.named("elevation") and not titles[i].is_length]
            whole = [(i, unit) for unit in (*_WHOLE, "nT") for i in possible if unit in likely_units(self.samples[i])]
            narrow = [(i, unit) for i, unit in whole if np.std(self.samples[i]) < 0.02 * self.reach(i) or unit == "nT"]
            if narrow:
                self.set(narrow[0][0], "intensity", narrow[0][1])
            elif possible and not self.layout.called("bouguer_anomaly"):
                index = max(possible, key=lambda each: (titles[each].is_field_strength, each))
                self.set(index, *likely_value(titles[index], self.samples[index]))
            else:
                return False
        for index in [] if self.has("time") else self.open:
            if likely_time_unit(self.samples[index]) == "year":
                self.set(index, "time")
                break
        self.vertical()
        return True

    def terrain(self) -> bool:
        if not self.has(*VERTICALS) and self.open:
            self.set([*self.named("elevation"), *self.open][0], "elevation", "m")
        return self.has(*VERTICALS)

    def places(self) -> bool:
        self.vertical(least_spread=30)
        for index in self.layout.free_numbers:
            title = self.layout.titles[index]
            is_geoid = title.name == "N" and (title.is_length or not title.unit) and self.reach(index) < 110
            if is_geoid and not self.has("height_anomaly"):
                self.set(index, "height_anomaly", "m")
        small = [index for index in self.open if self.reach(index) < 110 and index > self.roles.index("longitude")]
        if small and not any(self.layout.titles[index].name for index in small):
            if abs(np.mean(self.samples[small[0]])) > 3 * np.std(self.samples[small[0]]) or len(small) == 1:
                self.set(small[0], "height_anomaly", "m")
            else:
                self.set(small[0], "xi", "arcsec")
                self.set(small[1], "eta", "arcsec")
        return True

    def labels(self, *, every: bool) -> None:
        first = min(self.roles.index(role) for role in self.roles if role.endswith("itude"))
        for index in self.layout.free:
            is_name = index < first or (every and self.layout.titles[index].name)
            if self.roles[index] == SKIP and is_name and (every or not self.has("label")):
                self.roles[index] = "label"


def likely_vertical(values: Array) -> tuple[str, str]:
    """A role and its unit, or nothing if these are no heights."""
    low, high = values.min(), values.max()
    if 6.3e6 < low <= high < 1e8:
        return "radius", "m"
    if 6.3e3 < low <= high < 8e3:
        return "radius", "km"
    if low < -12e3 or high > 2e6:
        return "", ""
    unit = "km" if 0 < high < 15 and (values % 1).any() else "m"
    return "elevation" if high < 9e3 else "height", unit


def likely_value(title: Title, values: Array) -> tuple[str, str]:
    """Of values that are no intensity of the Earth's."""
    if values.min() > 0.5 * values.max() > 0:
        return "intensity", title.unit
    is_magnetic = title.says("^nt$|tesla|mag") or (not title.unit and np.abs(values).max() > 600)
    return ("total_field_anomaly", title.unit or "nT") if is_magnetic else ("free_air_anomaly", title.unit or "mGal")
