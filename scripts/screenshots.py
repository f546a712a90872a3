"""Remake the pictures in the docs. Needs Chromium.

uv run python scripts/screenshots.py
"""

import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
VIEWS = {
    "explorer": "order=3&node=3",
    "paper": "source=example-1&epsilon=0.0001&order=3&method=paper&tangential=off&arrows=field&compare=on",
    "backus": "source=igrf&noise=5&camera=-20,10,1&dark=on",
}

if __name__ == "__main__":
    sys.path.append(str(ROOT / "tests"))
    import driver

    with driver.serving() as server, driver.chromium() as browser:
        for name, query in VIEWS.items():
            tab = driver.Tab(browser).open(f"{server.address}?{query}")
            tab.page.locator(".bk-Figure").wait_for()
            tab.page.wait_for_timeout(2000)  # for the fonts and the chart's layout
            tab.page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")
