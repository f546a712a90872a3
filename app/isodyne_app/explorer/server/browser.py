"""What the page asks of the browser itself: its address, downloads, and files dropped on it."""

import param
from panel.custom import JSComponent

from isodyne_app.explorer.markup import module


class Browser(JSComponent):
    query = param.String()
    narrow = param.Boolean(default=False, doc="Whether the sidebar would cover the globes.")

    _esm, _importmap = module("browser")

    def download(self, data: bytes, name: str) -> None:
        self._send_msg({"data": data, "name": name})
