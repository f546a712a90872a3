"""Remake the gallery's thumbnails and the pictures in the docs. Needs Chromium.

uv run python scripts/screenshots.py [FOLDER]

With a folder, each gallery entry's whole page is saved there too, in both themes, to be looked over.
"""

import io
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

import isodyne
from isodyne_app.explorer.markup import STATIC
from isodyne_app.settings import EXPERIMENTS, OPENING_VIEW, Experiment, View, to_query

ROOT = Path(__file__).parents[1]
THUMBNAIL_PIXELS = 176  # twice what a card shows
BY_NAME = {each.name: each.with_method(True) for each in EXPERIMENTS}
DOCS_VIEWS = {
    "explorer": replace(OPENING_VIEW, node=3),
    "paper": BY_NAME["figure-5"],
    "backus": replace(BY_NAME["backus"], camera=(-20.0, 10.0, 1.0), dark=True),
    "survey": replace(BY_NAME["alps"], station=500),
}


def show(tab: Any, view: View) -> None:
    tab.go_to(to_query(view))
    tab.settle()


def save_thumbnail(tab: Any, experiment: Experiment) -> None:
    """With the accurate method, since the paper's quadrature leaves all but the nodes grey."""
    show(tab, experiment.view)
    shot = Image.open(io.BytesIO(tab.page.screenshot(clip=tab.disc(experiment.thumbnail_panel))))
    small = shot.convert("RGB").resize((THUMBNAIL_PIXELS, THUMBNAIL_PIXELS), Image.Resampling.LANCZOS)
    small.save(STATIC / "thumbnails" / f"{experiment.name}.webp", quality=70)


def save_page(tab: Any, name: str) -> None:
    """In 256 colours, which takes a third of the bytes."""
    shot = Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB")
    small = shot.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)
    small.save(ROOT / "docs" / "images" / f"{name}.png", optimize=True)


def show_import_form(tab: Any) -> None:
    """With a simulated survey under German titles."""
    east, north, up = np.random.default_rng(0).uniform((7.5, 47.6, 200), (10.2, 49.6, 1000), (900, 3)).T
    gravity = isodyne.evaluate(isodyne.load_model("egm2008"), east, north, up).gravity.values
    rows = [f"P{n:03};{north[n]:.4f};{east[n]:.4f};{up[n]:.1f};{gravity[n]:.2f}" for n in range(len(up))]
    text = "\n".join(["Station;Breite;Laenge;Hoehe;Schwere", *rows]).replace(".", ",")
    tab.upload({"name": "Messung.csv", "mimeType": "text/csv", "buffer": text.encode()})
    tab.page.get_by_label("Role of Schwere").wait_for()
    tab.settle()


def main() -> None:
    sys.path.append(str(ROOT / "tests"))
    import driver

    with driver.serving() as server, driver.chromium() as browser:
        tab = driver.Tab(browser).open(f"{server.address}?source=example-2-real")
        for experiment in EXPERIMENTS:
            save_thumbnail(tab, experiment)
            for folder in sys.argv[1:]:
                for theme in ("light", "dark"):
                    show(tab, replace(experiment.with_method(True), dark=theme == "dark"))
                    tab.page.screenshot(path=Path(folder, f"{experiment.name}-{theme}.png"))
        for name, view in DOCS_VIEWS.items():
            show(tab, view)
            save_page(tab, name)
        show_import_form(tab)
        save_page(tab, "import-form")


if __name__ == "__main__":
    main()
