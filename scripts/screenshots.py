"""Remake the gallery's thumbnails and the pictures in the docs. Needs Chromium.

uv run python scripts/screenshots.py [FOLDER]

With a folder, each gallery entry's whole page is saved there too, in both themes, to be looked over.
"""

import io
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from PIL import Image

from isodyne_app.explorer.markup import STATIC
from isodyne_app.settings import EXPERIMENTS, OPENING_VIEW, Experiment, View, to_query

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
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
    shot = Image.open(io.BytesIO(tab.page.screenshot(clip=tab.disc(experiment.thumbnail_panel))))
    small = shot.convert("RGB").resize((THUMBNAIL_PIXELS, THUMBNAIL_PIXELS), Image.Resampling.LANCZOS)
    small.save(STATIC / "thumbnails" / f"{experiment.name}.webp", quality=70)


def save_page(tab: Any, name: str) -> None:
    """With six bits to a channel, which nearly halves the bytes. A palette would falsify the colour bars."""
    tab.page.mouse.move(0, 0)
    tab.settle()
    shot = Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB")
    shot.point(lambda level: round(level / 255 * 63) * 255 // 63).save(DOCS / "images" / f"{name}.png", optimize=True)


def save_walkthrough(tab: Any) -> None:
    """With the survey that the first example of docs/survey.md makes."""
    example = (DOCS / "survey.md").read_text(encoding="utf-8").split("```python")[1].split("```")[0]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-c", example], cwd=folder, check=True)
        tab.upload(Path(folder, "survey.csv"))
        tab.page.get_by_label("Role of Hoehe").wait_for()
    save_page(tab, "import-form")
    tab.page.get_by_label("Role of Hoehe").select_option("height")
    tab.press("Use this file")
    degree = tab.page.get_by_role("textbox", name="Background's degree")
    degree.fill("180", timeout=600_000)
    degree.press("Enter")
    tab.headline.filter(has_text="degree 180").wait_for(timeout=600_000)
    save_page(tab, "alps")


def main() -> None:
    sys.path.append(str(ROOT / "tests"))
    import driver

    with driver.serving() as server, driver.chromium() as browser:
        tab = driver.Tab(browser).open(f"{server.address}?source=example-2-real")
        for theme in ["light", "dark"] if sys.argv[1:] else ["light"]:
            for experiment in EXPERIMENTS:
                show(tab, replace(BY_NAME[experiment.name], dark=theme == "dark"))
                if theme == "light":
                    save_thumbnail(tab, experiment)
                for folder in sys.argv[1:]:
                    tab.page.screenshot(path=Path(folder, f"{experiment.name}-{theme}.png"))
        for name, view in DOCS_VIEWS.items():
            save_page(tab.open(f"{server.address}?{to_query(view)}"), name)
        save_walkthrough(tab.open(server.address))


if __name__ == "__main__":
    main()
