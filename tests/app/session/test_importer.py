import queue
import shlex

import numpy as np
import pytest

from isodyne_app.session import Drawing, Importer, OpenFiles, State
from isodyne_app.settings import View, to_command
from samples import RADIUS, icgem_text, milligal_text, random_coefficients

EAST, NORTH, UP = np.random.default_rng(0).uniform((8, 47, 200), (9, 48, 900), (60, 3)).T.round(4)
GRAVITY = (980_850 - 0.3 * UP).round(2)
GERMAN = "Station;Breite;Laenge;Hoehe;Schwere"


def survey_text(header=GERMAN):
    rows = (
        ";".join(map(str, [f"P{index}", *row])) for index, row in enumerate(zip(NORTH, EAST, UP, GRAVITY, strict=True))
    )
    return "\n".join([header, *rows])


def terrain_text():
    return "lon,lat,elevation (m)\n" + "\n".join(
        f"{7 + x / 4},{46 + y / 4},{x * y}" for x in range(13) for y in range(13)
    )


class Page:
    """An importer whose state solves nothing, and whose other threads are waited for."""

    def __init__(self):
        self.calls = queue.Queue()
        self.state = State(OpenFiles(), View("example-1"), Drawing(None, None), self.calls.put)
        self.state.start = lambda: None
        self.importer = Importer(self.state)

    def until(self, done):
        while not done():
            self.calls.get(timeout=60)()
        return self.importer.review

    def drop(self, text, name="survey.csv", role=None):
        view = self.state.view
        self.importer.receive(text.encode(), name, role)
        return self.until(lambda: self.importer.review or self.state.view != view or self.state.failure)

    def reviewed(self):
        return self.until(lambda: not self.importer.is_busy)

    def reopen(self, role=None):
        self.importer.reopen(role)
        return self.until(lambda: self.importer.review)


@pytest.fixture
def page():
    return Page()


def test_foreign_titles_are_proposed_and_change_nothing_until_they_are_accepted(page):
    review = page.drop(survey_text())
    assert review.columns == [
        ("label", ""),
        ("latitude", ""),
        ("longitude", ""),
        ("elevation", "m"),
        ("intensity", "mGal"),
    ]
    assert review.is_complete and page.state.view == View("example-1")
    page.importer.accept()
    stations = page.state.runner.source(page.state.view).stations
    assert stations.longitude == pytest.approx(EAST) and stations.latitude == pytest.approx(NORTH)
    words = shlex.split(to_command(page.state.view, page.state.files, windows=False))
    assert words[words.index("--columns") + 1] == page.state.view.columns and page.importer.review is None


@pytest.mark.parametrize(
    ("text", "role"),
    [
        (survey_text("id;lat;lon;height (m);gravity (mGal)"), "source"),
        (icgem_text(random_coefficients(3)), "source"),
        (terrain_text(), "terrain"),
        ("name,lon,lat,xi (arcsec)\nA,8,47,1.5\nB,9,48,2", "at"),
    ],
)
def test_a_clear_file_needs_no_form(page, text, role):
    assert page.drop(text) is None
    assert page.importer.opened(role) == [getattr(page.state.view, role)]


def test_all_questions_come_at_once_and_one_without_a_likely_answer_holds_the_file_back(page):
    review = page.drop(milligal_text("lon,lat,gravity"))
    assert [each.option for each in review.proposed] == ["unit", "surface", "rotation"]
    page.importer.answer("surface", "sphere")
    page.importer.accept()
    assert [each.option for each in page.reviewed().preview.questions] == ["reference_radius"]
    assert page.state.view.source == "example-1"
    page.importer.answer("reference_radius", RADIUS)
    page.importer.accept()  # before the answer has been looked at
    page.reviewed()
    view = page.state.view
    assert (view.unit, view.surface, view.rotation, view.reference_radius) == ("mGal", "sphere", "earth", RADIUS)


def test_a_role_is_swapped_and_the_other_choices_outlast_a_lost_position(page):
    before = page.drop(survey_text()).columns
    page.importer.choose_column(1, "longitude")
    assert np.sort(page.reviewed().preview.longitude) == pytest.approx(np.sort(NORTH))
    page.importer.choose_column(1, "-")
    assert not page.reviewed().is_complete
    page.importer.choose_column(2, "longitude")
    page.importer.choose_column(1, "latitude")
    assert page.reviewed().columns == before and page.importer.review.is_complete


def test_a_unit_over_a_column_overrules_an_earlier_answer(page):
    page.drop(survey_text("id;lat;lon;height (m);gravity"))
    page.importer.answer("unit", "nT")
    page.importer.choose_column(4, "intensity", "mGal")
    page.importer.accept()
    page.reviewed()
    assert page.state.runner.source(page.state.view).intensity.values == pytest.approx(GRAVITY * 1e-5)


def test_the_form_opens_again_and_moves_a_file_to_another_role(page):
    page.drop(survey_text("id;lat;lon;height (m);gravity (mGal)"))
    survey = page.state.view
    page.drop(terrain_text(), "ground.csv", "source")
    page.importer.choose_role("terrain")
    page.importer.accept()
    page.reviewed()
    assert page.state.view.source == survey.source and page.state.files.label(page.state.view.terrain) == "ground.csv"

    page.reopen("terrain")
    page.importer.choose_column(2, "elevation", "ft")
    page.importer.accept()
    page.reviewed()
    assert page.state.runner.terrain(page.state.view).values.max() == pytest.approx(144 * 0.3048)
    assert page.reopen("terrain").columns[2] == ("elevation", "ft")


def test_a_file_that_was_the_source_by_mistake_gives_the_source_back(page):
    page.drop(icgem_text(random_coefficients(3)), "model.gfc")
    token = page.state.view.source
    page.reopen()
    page.importer.choose_role("reference")
    page.importer.accept()
    page.reviewed()
    assert page.state.view == View("example-1", reference=token) and page.importer.opened("source") == []


def test_a_survey_does_not_take_over_a_global_mesh_and_new_places_are_listed(page):
    page.state.change(mesh="icosahedron", chart="values")
    page.drop(survey_text("id;lat;lon;height (m);gravity (mGal)"))
    page.drop("name,lon,lat,xi (arcsec)\nA,8,47,1.5", "control.csv")
    assert (page.state.view.mesh, page.state.view.chart) == (None, None)
