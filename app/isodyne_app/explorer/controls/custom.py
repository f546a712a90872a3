"""The controls of a field of one's own: one harmonic, and masses buried by clicking."""

from typing import Any

import panel_material_ui as pmui

from isodyne.fields import MAX_HARMONIC_DEGREE, MAX_MASSES
from isodyne_app.explorer.controls.binding import Controls

_AMPLITUDES = [0.0, 1e-6, 1e-5, 1e-4, 2e-4, 5e-4, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1]
_DEPTHS = [0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8]
_SIZES = [
    sign * size for sign, order in ((-1, -1), (1, 1)) for size in [0.001, 0.002, 0.005, 0.01, 0.02, 0.05][::order]
]


class CustomField:
    def __init__(self, controls: Controls) -> None:
        self._controls, self._state = controls, controls.state
        self._burying = True
        self._next = {2: 0.3, 3: 0.005}  # the depth and size of the next mass, by their place in it

    def bury(self, longitude: float, latitude: float) -> bool:
        """Whether the click was for this."""
        view = self._state.view
        if view.source != "custom" or not self._burying:
            return False
        mass = round(longitude, 1), round(latitude, 1), self._of_last(2), self._of_last(3)
        if len(view.masses) < MAX_MASSES:
            self._state.change(masses=(*view.masses, mass))
        else:
            self._state.notice = f"At most {MAX_MASSES} masses can be buried."
        return True

    def controls(self) -> list[Any]:
        state = self._state
        burying = pmui.Switch(
            label="A click buries a mass",
            description="Turn this off to select nodes instead.",
            value=True,
            size="small",
            margin=(2, 14),
        )
        burying.param.watch(lambda event: setattr(self, "_burying", event.new), "value")
        remove = pmui.Button(label="Remove the last mass", size="small", variant="text", margin=(0, 10, 4, 10))
        remove.on_click(lambda _: state.change(masses=state.view.masses[:-1]))
        self._controls.follow(lambda: setattr(remove, "visible", bool(state.view.masses)))
        return [
            self._harmonic(0, "Waves in all", "The harmonic's degree l.", range(1, MAX_HARMONIC_DEGREE + 1)),
            self._harmonic(
                1, "Waves round the axis", "The harmonic's order m.", lambda: range(state.view.harmonic[0] + 1)
            ),
            self._harmonic(2, "Amplitude", "The harmonic's normalised coefficient.", _AMPLITUDES),
            burying,
            self._mass(2, "Depth", "Of the last mass and the next, in radii.", _DEPTHS),
            self._mass(3, "Size", "Of the last mass and the next, as a share of the body's.", _SIZES),
            remove,
        ]

    def _harmonic(self, place: int, label: str, description: str, steps: Any) -> Any:
        def write(value: float) -> None:
            degree, order, amplitude = _with(self._state.view.harmonic, place, value)
            self._state.change(harmonic=(degree, max(-degree, min(order, degree)), amplitude))

        return self._controls.slider(
            "harmonic", steps, write, read=lambda view: view.harmonic[place], label=label, description=description
        )

    def _of_last(self, place: int) -> float:
        masses = self._state.view.masses
        return masses[-1][place] if masses else self._next[place]

    def _mass(self, place: int, label: str, description: str, steps: list[float]) -> Any:
        def write(value: float) -> None:
            self._next[place], masses = value, self._state.view.masses
            self._state.change(masses=(*masses[:-1], *(_with(mass, place, value) for mass in masses[-1:])))

        return self._controls.slider(
            "masses", steps, write, read=lambda _: self._of_last(place), label=label, description=description
        )


def _with(values: tuple[Any, ...], place: int, value: Any) -> tuple[Any, ...]:
    return (*values[:place], value, *values[place + 1 :])
