import numpy as np
import pytest

from isodyne_app.pictures import Packer, build_scene
from isodyne_app.session import OpenFiles, Runner
from isodyne_app.settings import View

RUNNER = Runner(OpenFiles())


def scene_of(view, viewport=None):
    return build_scene(RUNNER, RUNNER.run(view), viewport)


def test_a_tiny_disturbance_survives_float32():
    packer = Packer()
    surface = packer.scene(scene_of(View("example-1", 1e-9, colour="potential")))["globes"][1]["surfaces"][0]
    assert len(np.unique(packer.arrays[surface["values"]["array"]])) > 1000


def test_the_geoid_has_its_known_low_and_high():
    heights = scene_of(View(order=3)).globe("approximation").surfaces[0].values
    low, high = (
        np.subtract(np.unravel_index(pick(heights), heights.shape), (90, 180)) for pick in (np.argmin, np.argmax)
    )
    assert (heights.min(), heights.max()) == pytest.approx((-106, 85), abs=2.5)
    assert (*low, *high) == pytest.approx((5, 79, -7, 146), abs=4)  # off India; New Guinea


def test_the_papers_method_shows_only_its_nodes():
    _, exact, approximation, error = scene_of(View("example-1", method="paper")).globes
    assert exact.surfaces and not approximation.surfaces and not error.surfaces
    assert len(error.dots[0].values) == 12
