"""The controls for what a file leaves open."""

from typing import Any

import panel as pn

from isodyne_app.explorer.controls.binding import Controls
from isodyne_app.explorer.controls.sidebar import answer_control


class Questions:
    def __init__(self, controls: Controls) -> None:
        self._controls = controls
        self._answers: dict[str, Any] = {}
        self.layout = pn.FlexBox(sizing_mode="stretch_width", margin=0, visible=False)
        controls.state.param.watch(self._refresh, "questions")

    def _refresh(self, event: Any) -> None:
        for name in event.new:
            if name not in self._answers:
                control = answer_control(self._controls, name, {None: "Choose …"})
                self._answers[name] = pn.Column(control, width=230, margin=(4, 0, 0, 0))
        self.layout.param.update(objects=[self._answers[name] for name in event.new], visible=bool(event.new))
