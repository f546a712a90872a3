"""Ready-made views: the paper's experiments, and what lies past them."""

from dataclasses import replace
from typing import Any, NamedTuple

from isodyne_app.settings.view import View

OPENING_VIEW = View(order=3)


class Experiment(NamedTuple):
    title: str
    notice: str
    view: View
    in_paper: bool

    def with_method(self, papers: bool) -> View:
        """With the paper's rule as its tables used it, or with the accurate method."""
        return replace(self.view, method="paper", tangential=False) if papers and self.in_paper else self.view


def _paper(title: str, notice: str, **settings: Any) -> Experiment:
    usual: dict[str, Any] = {
        "source": "example-1",
        "epsilon": 1e-4,
        "order": 3,
        "mesh": "icosahedron",
        "arrows": "field",
        "chart": "values",
    }
    return Experiment(title, notice, View(**usual | settings), True)


def _beyond(title: str, notice: str, **settings: Any) -> Experiment:
    return Experiment(title, notice, View(**settings), False)


EXPERIMENTS = (
    _paper(
        "Figure 2: the field",
        "At ε = 0.1 the arrows lean. Slide ε down, and they all point at the centre.",
        epsilon=0.1,
        mesh="grid:12x12",
    ),
    _paper(
        "Figures 3 and 4: twelve vertices",
        "At ε = 0.01, v₁ to v₃ follow the exact curve; the paper's rule stays 6% short of it.",
        epsilon=1e-2,
    ),
    _paper(
        "Table 2 and Figure 5: the error floor",
        "The paper's rule stalls at 5×10⁻⁶ whatever the order, while the series itself reaches rounding.",
        chart="order",
        compare=True,
    ),
    _paper(
        "Figure 6: a grid of 36 nodes",
        "More nodes do not help the paper's rule, whose error comes from its five Gauss rings.",
        mesh="grid:6x6",
    ),
    _paper(
        "Figure 7: a grid of 144 nodes",
        "The paper's rule misses 9% to 18% of εu, by how far the node's latitude is from a Gauss ring.",
        mesh="grid:12x12",
    ),
    _paper(
        "Figure 8 and Table 3: moving out",
        "Away from the sphere the kernel is smooth, so even five Gauss points do well. Slide the radius.",
        radius=1.1,
        chart="radius",
        compare=True,
    ),
    _paper(
        "Figure 9: two shells",
        "The field at r = 1.5 is about half of that at r = 1.1, and points the same way.",
        radius=1.1,
        shell=1.5,
    ),
    _paper(
        "Figure 10: 98 triangle nodes",
        "At r = 1.1 any mesh works. Green's integral also works on this one at r = 1.",
        mesh="triangles:98",
        radius=1.1,
    ),
    _paper(
        "Figure 11 and Table 4: example 2",
        "Degree 4 is harder for five Gauss points: the paper's rule misses a quarter of εu.",
        source="example-2",
        gauss_decimals=3,
    ),
    _beyond(
        "The Earth's geoid",
        "Each order gains more than two digits. Lock the colour ranges and slide the order.",
        order=1,
        log=True,
    ),
    _beyond(
        "A field too strong for the series",
        "The terms grow instead of shrinking. Newton's method still finds the field.",
        source="example-1-real",
        epsilon=0.35,
        order=8,
    ),
    _beyond(
        "A survey with a polar gap",
        "Hatching marks any place with no station near. Show the direction error to see how it grows there.",
        stations=3000,
        noise=1.0,
        polar_gap=20.0,
        degree=20,
        camera=(60.0, 50.0, 1.0),
    ),
    _beyond(
        "The Backus effect",
        "From noisy intensities alone, the vectors go wrong along the dip equator. Try “Use the dip equator”.",
        source="igrf",
        noise=5.0,
    ),
)
