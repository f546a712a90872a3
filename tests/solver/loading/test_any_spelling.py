"""Renaming, reordering or re-expressing any column gives the same field or a question, and never another field."""

import numpy as np
import pytest

import isodyne
from stations import (
    COUNT,
    EARTH,
    HEIGHT,
    LATITUDE,
    LONGITUDE,
    assert_understood,
    geocentric,
    gravity,
    magnetism,
    sexagesimal,
    spelled,
    text,
)

NAMES = {
    "longitude": "lon|Longitude|LONG|lng|GPS_Lon|lon_dd|Länge|longitud|Dlugosc|経度|lambda|X",
    "latitude": "lat|Latitude|LAT|GPS_Lat|lat_wgs84|Breite|latitud|Szerokosc|緯度|phi|Y",
    "height": "h|height|hae|Ell. Height|altitude|GPS_Z|h_ell|Höhe|altura|hoogte|korkeus|高度|up|z|level",
    "gravity": "g|gravity|obs_grav|Observed Gravity|g_abs|Schwere|pesanteur|gravedad|value|reading",
    "magnetism": "F|total field|intensity|TMI|B_tot|Totalintensität|champ|campo|mag",
    "time": "time|epoch|year|Date|Zeit|fecha|t|obs_time",
}
UNITS = {
    "height": {"m": 1, "km": 1e-3, "ft": 1 / 0.3048, "metres": 1, "cm": 100},
    "gravity": {"mGal": 1, "m/s2": 1e-5, "µGal": 1e3, "Gal": 1e-3, "um/s^2": 10, "1e-5 m s-2": 1},
    "magnetism": {"nT": 1, "uT": 1e-3, "gauss": 1e-5, "tesla": 1e-9, "gamma": 1},
}
ANGLE_FORMS = ["{size}{h}", "{h} {size}", "{d}°{m}′{s:.6f}″{h}", "{sign}{d}:{m:02}:{s:09.6f}", "{d} {minutes:.8f} {h}"]
OTHERS = {
    "station": lambda rng: [f"P{row}" for row in range(COUNT)],
    "Nr": lambda rng: np.arange(COUNT) + 1,
    "temperature": lambda rng: rng.uniform(-5, 30, COUNT).round(1),
    "Qualität": lambda rng: rng.integers(0, 4, COUNT),
    "instrument height (m)": lambda rng: rng.uniform(0.1, 0.4, COUNT).round(2),
    "height_error (m)": lambda rng: rng.uniform(0.1, 2, COUNT).round(2),
    "geoid height (m)": lambda rng: rng.normal(0, 30, COUNT).round(2),
    "water depth (m)": lambda rng: rng.uniform(0, 4000, COUNT).round(),
    "Bouguer anomaly (mGal)": lambda rng: rng.normal(0, 50, COUNT).round(2),
}


class Writer:
    def __init__(self, seed):
        self.rng, self.columns, self.comments = np.random.default_rng(seed), [], []

    def pick(self, choices):
        return list(choices)[self.rng.integers(len(choices))]

    def name(self, role):
        known = NAMES[role].split("|")
        nonsense = "".join(self.rng.choice(list("bcdfjkqvwx"), 5))
        return self.pick([*known[:4], self.pick(known), self.pick(known), self.pick([*known[:2], nonsense])])

    def add(self, name, values, unit=""):
        """The unit goes into the title, or into a comment."""
        form = self.pick(["{} ({})", "{} [{}]", "{}_{}", "{} in {}", "# {} in {}", "# unit of {}: {}", "# {} [{}]"])
        in_comment = unit and form.startswith("#")
        self.comments += [form.format(name, unit) + "\n"] if in_comment else []
        self.columns.append((form.format(name, unit) if unit and not in_comment else name, values))

    def amount(self, role, values):
        unit = self.pick(UNITS[role])
        self.add(self.name(role), values * UNITS[role][unit], unit)

    def angle(self, role, values, letters):
        name, way = self.name(role), self.pick(["plain"] * 4 + ["rad", "turned", "spelled", "parts"])
        if way == "rad":
            self.add(name, np.radians(values), "rad")
        elif way == "turned" and role == "longitude":
            self.add(*self.pick([(name, values % 360), (name, -values, "degrees west")]))
        elif way == "turned":
            self.add(self.pick(["colatitude", "colat", "theta", "Poldistanz"]), 90 - values)
        elif way == "spelled":
            self.add(name, spelled(values, self.pick(ANGLE_FORMS), letters))
        elif way == "parts":
            ends = self.pick([("_deg", "_min", "_sec", "_hem"), ("D", "M", "S", "H"), (" Grad", " Min", " Sek", " R")])
            parts = *sexagesimal(values), np.where(values < 0, letters[1], letters[0])
            self.columns += [(name + end, part) for end, part in zip(ends, parts, strict=True)]
        else:
            self.add(name, values, self.pick(["", "", "deg"]))

    def position(self, height):
        self.angle("longitude", LONGITUDE, "EW")
        if self.rng.random() < 0.15:
            latitude, radius = geocentric(height)
            self.add(self.pick(["lat", "geocentric latitude", "lat_gc"]), latitude)
            name = self.pick(["r", "Radius", "geocentric radius", "rayon", "Abstand", "dist", "R_sat"])
            self.add(name, *self.pick([(radius, "m"), (radius, ""), (radius / 1e3, "km"), (radius / 1e3, "")]))
            return
        self.angle("latitude", LATITUDE, "NS")
        if self.rng.random() < 0.2:
            self.add(self.name("height"), height)
        else:
            self.amount("height", height)

    def times(self, years):
        days = (years - 2000) * 365.25
        dates = [f"{year:.0f}-01-01" for year in years]
        ways = [(years, ""), (dates, ""), (days, "MJD2000"), (days + 51544, "MJD"), (days, "days since 2000-01-01")]
        self.add(self.name("time"), *self.pick(ways))

    def text(self):
        self.columns += [(title, make(self.rng)) for title, make in OTHERS.items() if self.rng.random() < 0.15]
        order = self.rng.permutation(len(self.columns)) if self.rng.random() < 0.7 else range(len(self.columns))
        separator = self.pick([",", ";", "\t"])
        return text([self.columns[index] for index in order], "".join(self.comments), separator)


def written(seed, kind):
    """The file, the answers, and the true values, heights and rows."""
    writer, rows = Writer(seed), np.ones(COUNT, bool)
    if kind == "gravity":
        height, values, answers = HEIGHT, gravity(), EARTH
    else:
        height, answers = writer.pick([HEIGHT, 4e5 + 20 * HEIGHT]), {"surface": "wgs84", "epoch": 2012}
        values = magnetism(height, 2012)
        if writer.rng.random() < 0.5:
            rows = np.arange(COUNT) % 2 == 0
            values = np.where(rows, values, magnetism(height, 2024))
            writer.times(np.where(rows, 2012.0, 2024.0))
    writer.position(height)
    writer.amount(kind, values)
    return writer.text(), answers, (values[rows], height[rows], LONGITUDE[rows], LATITUDE[rows])


@pytest.mark.parametrize("kind", ["gravity", "magnetism"])
def test_the_same_field_or_a_question(write, kind):
    count, read = 120, 0
    for seed in range(count):
        contents, answers, truth = written(seed, kind)
        try:
            source = isodyne.load(write(contents), **answers)
        except isodyne.InputError:
            continue
        try:
            assert_understood(source, *truth)
        except AssertionError:
            pytest.fail(f"Seed {seed} gives another field:\n{contents[:400]}")
        read += 1
    assert read > count / 5  # or asking about everything would pass
