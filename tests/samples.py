"""Fields and files for the tests, made without Isodyne."""

import numpy as np

GM, RADIUS, OMEGA = 3.986004415e14, 6378136.3, 7.292115e-5
WGS84 = 6378137.0, 1 / 298.257223563

# A point mass off the centre has a closed form for everything, and harmonics of every degree and order.
OFFSET = np.array([0.004, -0.003, 0.005])


def unit_vectors(longitude, latitude):
    lon, lat = np.radians(longitude), np.radians(latitude)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def offset_potential(xyz):
    return 1 / np.linalg.norm(xyz - OFFSET, axis=-1)


def offset_gravity(xyz, omega=0.0):
    """In m/s², at positions in metres."""
    arm = xyz - OFFSET * RADIUS
    return -GM * arm / np.linalg.norm(arm, axis=-1, keepdims=True) ** 3 + omega**2 * xyz * [1, 1, 0]


def on_wgs84(longitude, latitude, height):
    axis, flattening = WGS84
    squared = flattening * (2 - flattening)
    normal = axis / np.sqrt(1 - squared * np.sin(np.radians(latitude)) ** 2)
    xyz = unit_vectors(longitude, latitude) * (normal + height)[..., None]
    xyz[..., 2] -= squared * normal * np.sin(np.radians(latitude))
    return xyz


def offset_error(field):
    """The largest relative error of a recovered potential against the offset mass."""
    longitude, latitude = random_places(50, seed=99)
    exact = offset_potential(unit_vectors(longitude, latitude) * field.reference_radius / RADIUS) * GM / RADIUS
    if field.reference_radius == 1:
        exact = offset_potential(unit_vectors(longitude, latitude))
    return np.abs(field.potential(longitude, latitude) / exact - 1).max()


def random_places(count, seed=0):
    rng = np.random.default_rng(seed)
    return rng.uniform(-180, 180, count), np.degrees(np.arcsin(rng.uniform(-1, 1, count)))


def random_coefficients(degree, seed=0, size=1e-5):
    """4π-normalised, by Kaula's rule."""
    table = np.tril(np.random.default_rng(seed).normal(size=(2, degree + 1, degree + 1)))
    table *= size / np.maximum(np.arange(degree + 1), 1)[:, None] ** 2
    table[1, :, 0] = 0
    table[0, 0, 0] = 1
    return table


def random_gauss_coefficients(degree, seed=0):
    """In nT, with about the Earth's spectrum: a core field under a tilted dipole, and a white crust."""
    each = np.arange(degree + 1)
    table = np.tril(np.random.default_rng(seed).normal(size=(2, degree + 1, degree + 1)))
    table *= np.sqrt((1.3e9 * 0.27**each + 3) / ((each + 1) * (2 * each + 1)))[:, None]
    table[1, :, 0] = table[0, 0, 0] = 0
    table[:, 1] *= 0.4
    table[0, 1, 0] = -30_000
    return table


def grid_rows(step=15, centred=False, start=0, seam=False):
    """Longitude, latitude and the offset mass's intensity on the unit sphere."""
    latitudes = np.arange(90 - step / 2, -90, -step) if centred else np.arange(90, -91, -step)
    longitudes = np.arange(start, start + 360 + seam, step) + centred * step / 2
    longitude, latitude = (axis.ravel().astype(float) for axis in np.meshgrid(longitudes, latitudes))
    return np.column_stack([longitude, latitude, offset_potential(unit_vectors(longitude, latitude)) ** 2])


def table_text(rows, header="longitude,latitude,intensity", separator=","):
    return "\n".join([header, *(separator.join(map(repr, row)) for row in np.asarray(rows).tolist()), ""])


def milligal_text(header="lon,lat,gravity (mGal)", factor=1e5):
    return table_text(grid_rows() * [1, 1, GM / RADIUS**2 * factor], header)


def coefficient_rows(table, lowest=0):
    return [(n, m, *table[:, n, m].tolist()) for n in range(lowest, table.shape[1]) for m in range(n + 1)]


def icgem_text(table, rows=None, **header):
    keys = {"product_type": "gravity_field", "modelname": "sample", "earth_gravity_constant": GM, "radius": RADIUS}
    keys |= {"max_degree": table.shape[1] - 1, "errors": "no"} | header
    rows = rows or [f"gfc {n:4} {m:4} {c:24.16e} {s:24.16e}" for n, m, c, s in coefficient_rows(table)]
    return "\n".join([*(f"{key} {value}" for key, value in keys.items()), "end_of_head ====", *rows, ""])


def shadr_text(table, first=RADIUS / 1e3, second=GM / 1e9, state=1):
    degree = table.shape[1] - 1
    rows = [f"{n:5},{m:5},{c:23.16E},{s:23.16E},{0:23.16E},{0:23.16E}" for n, m, c, s in coefficient_rows(table, 1)]
    return "\r\n".join(
        [f"{first:23.16E},{second:23.16E},{0:23.16E},{degree:5},{degree:5},{state:5}, 0.0, 0.0", *rows, ""]
    )


def gdf_text(functional="gravity_ell  (centrifugal term included)", height=1000.0):
    longitude, latitude, _ = grid_rows(start=-180, seam=True).T
    omega = OMEGA * functional.startswith("gravity")
    values = np.linalg.norm(offset_gravity(on_wgs84(longitude, latitude, height), omega), axis=1) * 1e5
    header = {
        "product_type": "gravity_field",
        "functional": functional,
        "unit": "mgal",
        "refsysname": "WGS84",
        "radiusrefpot": f"{WGS84[0]} m",
        "flatrefpot": f"{WGS84[1]!r} (1/298.257)",
        "omegarefpot": f"{OMEGA} 1/s",
        "height_over_ell": f"{height} m",
        "number_of_gridpoints": len(values),
        "gapvalue": "9999999.0000",
        "grid_format": "long_lat_value",
    }
    rows = (
        f"{lon:12.4f} {lat:10.4f} {value:22.12f}" for lon, lat, value in zip(longitude, latitude, values, strict=True)
    )
    return "\n".join([*(f"{key:>22} {value}" for key, value in header.items()), "end_of_head ===", *rows, ""])


SHC = """# a tilted dipole
1 1 2 2 1
2000.0 2010.0
1 0 -30000 -29000
1 1 -2000 -1000
1 -1 5000 4000
"""
IGRF_TABLE = """c/s deg ord DGRF IGRF SV
g/h n m 2000.0 2005.0 2005-10
g 1 0 -30000 -29500 100
g 1 1 -2000 -1500 100
h 1 1 5000 4500 -100
"""
COF = f"""    2005.0            WMM-2005     10/18/2004
  1  0  -29500.0       0.0      100.0        0.0
  1  1   -1500.0    4500.0      100.0     -100.0
{"9" * 48}
"""
OCTAHEDRON = np.array([[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1.0]])
OCTAHEDRON_FACES = [[0, 2, 4], [2, 1, 4], [1, 3, 4], [3, 0, 4], [2, 0, 5], [1, 2, 5], [3, 1, 5], [0, 3, 5]]


def abaqus_text(points=OCTAHEDRON, cells=OCTAHEDRON_FACES, kind="S3R"):
    lines = ["*Heading", "** a comment", "*Part, name=Ball", "*Node"]
    lines += [f"{10 + index}, {x}, {y}, {z}" for index, (x, y, z) in enumerate(np.asarray(points).tolist())]
    lines += [f"*Element, type={kind}"]
    lines += [", ".join(map(str, [index + 1, *(10 + node for node in cell)])) for index, cell in enumerate(cells)]
    return "\n".join([*lines, "*End Part", "*Assembly, name=All", "*Node", "1, 0., 0., 0.", "*End Assembly", ""])
