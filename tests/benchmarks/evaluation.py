"""A model of degree 2190 in a 3° box, beside CHarm."""

import numpy as np
import pyharm
from measure import report, side_by_side

from isodyne.geometry import Places, harmonics, parse_surface
from samples import RADIUS, random_coefficients

DEGREE = 2190
SAMPLE = 3000  # CHarm's time is in proportion to the stations, so it is given no more than these
WGS84 = parse_surface("wgs84")


def compare(work, places, series, model):
    points = places.points(RADIUS)
    latitude, longitude, radius = np.pi / 2 - points.directions.colatitude, points.directions.longitude, points.radius
    if step := places.columns:
        given = len(places)
        where = pyharm.crd.PointGrid.from_arrays(latitude[::step].copy(), longitude[:step], radius[::step].copy())
    else:
        given = SAMPLE
        where = pyharm.crd.PointSctr.from_arrays(latitude[:given], longitude[:given], radius[:given])
    found = {}

    def ours():
        found["ours"] = places.points(RADIUS).gradient(series)[:, :given]

    def charm():
        north, west, up = pyharm.shs.point_grad1(where, model, DEGREE)
        found["charm"] = np.reshape([up, -north, -west], (3, -1))

    time, theirs = side_by_side(ours, charm, rounds=3)
    apart = np.abs(found["ours"] - found["charm"]).max() / np.abs(found["charm"]).max()
    assert apart < 1e-10, "the peer must give the same vectors"
    lead = theirs * len(places) / given / time
    report(
        f"Vectors of degree {DEGREE}, {work}", f"{time:.2g} s, {lead:.1f} times faster than CHarm, within {apart:.0e}"
    )


def run():
    table, rng = random_coefficients(DEGREE), np.random.default_rng(0)
    table[0, 0, 0] = 0
    cosine, sine = table[:, harmonics.degrees(DEGREE), harmonics.orders(DEGREE)].copy()
    both = harmonics.from_geodesy(table), pyharm.shc.Shc.from_arrays(DEGREE, cosine, sine, 1.0, 1.0)
    for size in (3000, 100_000):
        stations = Places(rng.uniform(1, 4, size), rng.uniform(44, 47, size), rng.uniform(0, 2500, size), WGS84)
        compare(f"{size:,} stations in a 3° box, 0 to 2,500 m high", stations, *both)
    grid = Places.grid(np.linspace(1, 4, 1000), np.linspace(47, 44, 1000), 0.0, WGS84)
    compare("a 1000 × 1000 grid of that box", grid, *both)
