"""Files that the user opens in the page. They are read off the event loop, and their contents say what they are."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import panel_material_ui as pmui

from isodyne.errors import MAX_FILE_BYTES, plain
from isodyne.loading import likely_role
from isodyne_app.session import State
from isodyne_app.settings import from_json, is_view, same_contents


class FilePicker(pmui.FileInput):
    """Tells of the files that never arrive: an empty one has no chunk to send, and the browser stops a huge one."""

    def __init__(self, refuse: Callable[[str], None], **params: Any) -> None:
        super().__init__(**params)
        self._refuse, self._has_data = refuse, False

    def _handle_msg(self, message: dict[str, Any]) -> None:
        status = message["status"]
        if status == "error":
            self._refuse(f"The file was not opened: {plain(str(message['error']))}")
            return
        if status == "finished" and not self._has_data:
            self._refuse("The file is empty.")
        self._has_data = status == "upload_event"
        super()._handle_msg(message)


class Uploads:
    def __init__(self, state: State) -> None:
        self._state = state
        self._tokens: dict[str, list[str]] = defaultdict(list)

    def opened(self, role: str) -> dict[str, str]:
        """This tab's files for a setting, with their labels."""
        files, current = self._state.files, getattr(self._state.view, role)
        if current and current in files and current not in self._tokens[role]:
            self._tokens[role].append(current)
        return {
            token: f"File {index}: {files.label(token)}"
            for index, token in enumerate(self._tokens[role], 1)
            if token in files
        }

    def button(self, label: str, role: str | None, description: str, **look: Any) -> Any:
        """Without a role, the file's contents choose it."""
        usual = {"size": "small", "margin": (4, 10), "max_file_size": MAX_FILE_BYTES, "chunk_size": 8_000_000}
        button = FilePicker(
            lambda reason: setattr(self._state, "failure", reason),
            label=label,
            uploaded_label=label,
            description=f"{label}. {description}",
            **usual | look,
        )

        def receive(event: Any) -> None:
            if event.new is not None:
                self._open(event.new, button.filename, role)
                button.clear()  # frees the bytes, and lets the same file be opened again

        button.param.watch(receive, "value")
        return button

    def _open(self, data: bytes, name: str, role: str | None) -> None:
        state = self._state
        needed = list(state.missing_files.values())
        if is_view(data):
            state.in_background("Opening the view", lambda: from_json(data, state.files), self._show_view)
        else:
            state.in_background(
                f"Reading {plain(name)}",
                lambda: state.files.add(data, name),
                lambda token: self._use(token, role, needed),
            )

    def _show_view(self, opened: tuple[Any, list[str]]) -> None:
        self._state.show(opened[0])
        self._state.notice = " ".join(opened[1])

    def _use(self, token: str, role: str | None, needed: list[str]) -> None:
        if any(same_contents(token, each) for each in needed):
            self._state.start()
            return
        contents = self._state.files.contents(token)
        is_mesh = likely_role(contents) in ("mesh", "at")
        if role is not None:
            self._state.change(**{role: token})
        elif is_mesh:
            self._state.change(mesh=token)
            self._state.notice = f"{contents.name} holds only positions, so it is taken as the mesh."
        else:
            self._state.choose_source(token)
