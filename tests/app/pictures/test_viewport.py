import numpy as np
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st

from isodyne.geometry import Region
from isodyne_app.pictures.globes.viewport import Viewport, degrees_of, region_in_view, towards
from isodyne_app.settings import camera_for

CAMERAS = st.tuples(st.floats(-180, 180), st.floats(-90, 90), st.floats(0, 4).map(lambda power: 10**power))


def test_the_projection_is_projs_orthographic():
    longitude, latitude = degrees_of(Viewport((170, -35, 1), 1, 1).place_at(np.array(0.6), np.array(-0.3)))
    assert pyproj.Proj(proj="ortho", lon_0=170, lat_0=-35, R=1)(longitude, latitude) == pytest.approx((0.6, -0.3))


@given(CAMERAS, st.floats(0.3, 3))
def test_the_region_holds_all_that_is_seen(camera, shape):
    viewport = Viewport(camera, 300 * shape, 300)
    right, up = (np.random.default_rng(0).uniform(-0.99, 0.99, (300, 2)) * np.minimum(viewport.half_size, 1)).T
    on_globe = np.hypot(right, up) < 0.99
    longitude, latitude = degrees_of(viewport.place_at(right[on_globe], up[on_globe]))
    west, east, south, north = viewport.region()
    assert ((longitude - west) % 360 <= east - west).all() and south <= latitude.min() <= latitude.max() <= north


@pytest.mark.parametrize(
    "region", [(-109, -103, 31, 37), (177, 183, -20, -16), (8, 8.1, 60, 60.1), (-180, 180, 80, 90)]
)
def test_a_regions_camera_sees_all_of_it_and_little_more(region):
    viewport = Viewport(camera_for(Region(*region)), 300, 300)
    inside = towards(*np.meshgrid(np.linspace(*region[:2], 9), np.linspace(*region[2:], 9)))
    assert viewport.sees(inside).all() and not viewport.sees(inside, 0.8).all()


def test_the_region_in_view_can_be_cut_to_a_size():
    assert region_in_view((0, 0, 1), widest=10) == pytest.approx((-5, 5, -5, 5), abs=0.1)
    assert region_in_view((20, 0, 120), widest=10) == pytest.approx((19.5, 20.5, -0.5, 0.5), abs=0.01)
