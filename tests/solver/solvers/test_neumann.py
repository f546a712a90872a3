import numpy as np
import pytest

import isodyne
import isodyne_assets
from isodyne.solvers.neumann import green

PAPERS_MESHES = ["icosahedron", "grid:6x6", "grid:12x12", "triangles:98"]
PRINTED_ROWS = np.array([1, 9, 8, 7, 6, 5, 4, 3, 2, 11, 10, 12]) - 1


@pytest.mark.parametrize("name", ["example-1", "example-2"])
def test_greens_integral_agrees_with_the_transform(name):
    source = isodyne.load(name, epsilon=1e-2)
    solutions = [isodyne.solve(source.intensity, order=3, method=method) for method in ("green", "spectral")]
    for mesh in PAPERS_MESHES:
        for radius in (1, 1.001, 1.5):
            ours, theirs = (
                isodyne.node_table(each, mesh, radius=radius, reference=source.reference) for each in solutions
            )
            size = np.abs(theirs.exact.disturbance).max()
            assert np.abs(ours.potential_error - theirs.potential_error).max() < 1e-10 * size
            assert np.abs(ours.vector_error - theirs.vector_error).max() < 1e-10 * size


def test_greens_function_is_equation_10_and_is_really_used(monkeypatch):
    angle, r = np.linspace(0.1, 3, 9), 1.3
    s = np.sqrt(1 + r**2 - 2 * r * np.cos(angle))
    printed = 2 / s - np.log((1 + s - r * np.cos(angle)) / (r - r * np.cos(angle)))
    assert green.green_function(np.sin(angle / 2) ** 2, r) == pytest.approx(printed, rel=1e-12)

    intensity, true_function = isodyne.load("example-1").intensity, green.green_function
    before = isodyne.solve(intensity, order=1, method="green").field.potential(0, 0) - 1
    monkeypatch.setattr(green, "green_function", lambda *place: 2 * true_function(*place))
    assert isodyne.solve(intensity, order=1, method="green").field.potential(0, 0) - 1 == pytest.approx(2 * before)


def printed_errors(name, **rule):
    source = isodyne.load(name, epsilon=1e-4)
    solution = isodyne.solve(source.intensity, method="paper", **rule)
    tables = (isodyne.node_table(solution.up_to(k), reference=source.reference) for k in (1, 2, 3))
    return np.array([table.potential_error[PRINTED_ROWS] for table in tables])


def printed_table(number):
    parts = np.loadtxt(isodyne_assets.PRINTED_TABLES[number], delimiter=",", skiprows=1)[:, 1:].T
    return parts[::2] + 1j * parts[1::2]


def test_the_papers_rule_gives_all_36_entries_of_table_2():
    assert np.abs(printed_errors("example-1", tangential=False) - printed_table(2)).max() < 1e-14


def test_table_4_was_computed_with_a_rule_of_three_decimals():
    first, second, third = np.abs(
        printed_errors("example-2", tangential=False, gauss_decimals=3) - printed_table(4)
    ).max(axis=1)
    assert max(first, second) < 1e-14
    assert third == pytest.approx(1.57e-11, rel=0.01, abs=0)  # not explained: see docs/paper.md


def test_the_tangential_terms_and_more_gauss_points_do_what_a_prototype_found():
    assert printed_errors("example-1")[1, 4].real == pytest.approx(-0.5225258e-5, rel=1e-7, abs=0)
    assert abs(printed_errors("example-1", gauss_points=40)[2, 4]) / (1e-4 * 2 / 5**0.5) == pytest.approx(
        0.034, abs=5e-4
    )
    assert printed_errors("example-2", tangential=False)[0, 4].real == pytest.approx(0.394248e-4, rel=2e-6)


def test_a_node_on_a_gauss_ring_is_named_but_harmless_further_out():
    source = isodyne.load("example-1")
    solution = isodyne.solve(source.intensity, method="paper", mesh="icosphere:1")
    with pytest.raises(isodyne.InputError, match=r"Node \d+ lies on the Gauss ring at latitude 0°"):
        isodyne.node_table(solution, "icosphere:1")
    assert isodyne.node_table(solution, "icosphere:1", radius=3, reference=source.reference).max_potential_error < 1e-5


@pytest.mark.parametrize(
    ("rule", "cause"),
    [({"fit_harmonics": 15}, "cannot be fitted"), ({"mesh": "grid:5x6"}, "apart"), ({"mesh": "icosphere:5"}, "3,000")],
)
def test_an_impossible_fit_is_refused(rule, cause):
    with pytest.raises(isodyne.InputError, match=cause):
        isodyne.solve(isodyne.load("example-1").intensity, method="paper", **rule)
