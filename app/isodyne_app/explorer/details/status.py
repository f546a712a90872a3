"""The lines above the globes: the result in words, progress, warnings, and problems with their remedies."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from isodyne_app.explorer.controls.binding import Controls
from isodyne_app.explorer.controls.sidebar import answer_control
from isodyne_app.explorer.markup import element, html_pane


class Status:
    def __init__(self, controls: Controls) -> None:
        self._controls, self._state = controls, controls.state
        self._summary, self._banners = html_pane(min_height=37), html_pane()
        self._questions = pn.FlexBox(sizing_mode="stretch_width", margin=0, visible=False)
        self._answers: dict[str, Any] = {}
        self._button = pmui.Button(
            size="small",
            variant="outlined",
            visible=False,
            margin=(2, 10, 2, 0),
            align="center",
            sx={"whiteSpace": "nowrap"},
        )
        self._button.on_click(lambda _: self._action()[1]())
        self.layout = pn.Column(
            pn.Row(self._summary, self._button, sizing_mode="stretch_width", margin=0),
            self._banners,
            self._questions,
            sizing_mode="stretch_width",
            margin=(6, 0, 2, 0),
        )
        self._state.param.watch(self._refresh, ["picture", "problem", "questions", "notice", "progress", "failure"])
        self._refresh()

    def _action(self) -> tuple[str, Any]:
        state = self._state
        result = state.picture and state.picture.result
        if state.progress and state.picture and state.view != state.picture.asked:
            return "Cancel", state.go_back
        if state.problem:
            return "Go back", state.go_back
        if (
            result
            and not result.solution.converged
            and result.solution.order != "converged"
            and not result.relevance.abilities.is_complex
        ):
            return "Use Newton's method", lambda: state.change(order="converged", method="spectral")
        if state.notice or state.failure:
            return "Dismiss", lambda: state.param.update(notice="", failure="")
        return "", lambda: None

    def _refresh(self, *events: Any) -> None:
        state, picture = self._state, self._state.picture
        about = picture and f"{picture.result.source.name}: {picture.result.source.description}."
        waiting = "" if state.problem else "Solving …"
        # Progress takes the description's place, so that the globes do not move.
        below = element("about progress", f"{state.progress} …") if state.progress else element("about", about or "")
        stale = " stale" * state.is_stale
        self._summary.object = element(f"headline{stale}", picture.headline if picture else waiting) + below
        warnings = picture.result.warnings if picture and not stale else ()
        self._banners.object = "".join(
            [
                element("banner notice" if state.questions else "banner problem", state.problem),
                element("banner problem", state.failure),
                element("banner warning", "\n".join(warnings)),
                element("banner notice", state.notice),
            ]
        )
        label = self._action()[0]
        self._button.param.update(label=label, visible=bool(label))
        for name in state.questions:
            if name not in self._answers:
                self._answers[name] = pn.Column(
                    answer_control(self._controls, name, {None: "Choose …"}), width=230, margin=(4, 0, 0, 0)
                )
        asked = [self._answers[name] for name in state.questions]
        if asked != self._questions.objects:
            self._questions.param.update(objects=asked, visible=bool(asked))
