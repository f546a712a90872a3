"""The controls of a simulated survey."""

from typing import Any

from isodyne_app.explorer.controls.binding import Controls

_STATIONS = [0, 100, 200, 300, 500, 1000, 2000, 3000, 5000, 10_000, 20_000, 50_000, 100_000]
NOISES = [0.0, 0.001, 0.01, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0]


def survey_controls(controls: Controls) -> list[Any]:
    return [
        controls.slider("stations", _STATIONS, words={0: "even cover"}),
        controls.slider(
            "noise",
            NOISES,
            label=lambda: f"Noise ({'mGal' if controls.applies('surface') else 'millionths'})",
            shown=lambda: not controls.applies("dip_equator"),
        ),
        controls.slider("polar_gap", [float(gap) for gap in range(0, 41, 2)]),
    ]
