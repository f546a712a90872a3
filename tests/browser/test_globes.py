import re

import numpy as np
import pytest
from matplotlib import colormaps
from playwright.sync_api import expect

PLAIN = "source=example-1-real&arrows=none&edges=off"


def differ(first, second):
    return np.abs(first - second).mean()


def test_the_first_view_fits_a_laptop_and_a_slider_changes_picture_and_numbers(visit):
    tab = visit()
    expect(tab.headline).to_contain_text("order 3 gives the direction within 5.2×10⁻⁶″")
    chart = tab.page.locator(".bk-Figure").bounding_box()
    assert chart["y"] + chart["height"] <= 768 and chart["height"] > 140
    assert tab.place(0, 1)[0] - tab.place(0, -1)[0] > 300
    exact, error = tab.picture(0), tab.picture(2)
    assert exact.std() > 0.15
    with tab.redrawing():
        tab.slide("Order", 0)
    expect(tab.headline).to_contain_text("order 1 gives the direction within 0.34″")
    tab.expect_caption("Order: 1")
    assert differ(tab.picture(2), error) > 0.02 > differ(tab.picture(0), exact)


def test_the_picture_follows_a_drag_before_it_is_let_go(visit):
    tab = visit(f"{PLAIN}&epsilon=1e-6&order=1")
    box, mouse = tab.slider("ε").bounding_box(), tab.page.mouse
    middle = box["y"] + box["height"] / 2
    mouse.move(box["x"] + 1, middle)
    mouse.down()
    with tab.redrawing():
        mouse.move(box["x"] + box["width"] * 12 / 28, middle, steps=12)
    expect(tab.headline).to_contain_text("potential within 1.3×10⁻⁴")  # 4ε²/3
    tab.expect_caption("ε: 0.01")
    mouse.up()
    tab.expect_address(r"real&order=1")  # ε is back at its default


def test_colours_are_true_and_in_the_right_place_also_after_a_finer_surface(visit):
    tab = visit("arrows=none&edges=off&camera=40,20,1")
    with tab.redrawing():
        tab.choose("Source", "Example 1, real")
    expect(tab.canvas).to_have_attribute("aria-label", re.compile("v − 1/r"))
    right, up = np.meshgrid(np.linspace(-0.68, 0.68, 60), np.linspace(0.68, -0.68, 60))
    lon, lat = np.radians([40, 20])
    x = np.sqrt(1 - right**2 - up**2) * np.cos(lat) * np.cos(lon) - right * np.sin(lon) - up * np.sin(lat) * np.cos(lon)
    assert differ(tab.picture(1), colormaps["RdBu_r"]((x + 1) / 2)[..., :3]) < 0.01  # the disturbance is εx

    tab.page.mouse.move(*tab.place(1))
    expect(tab.page.locator(".tip")).to_have_text(re.compile(r"(19|20)\.\d° N, (39|40)\.\d° E:\s+0\.007[12]"))
    tab.slider("ε").get_by_role("slider").press("ArrowLeft")  # to 0.005, while the pointer rests
    expect(tab.page.locator(".tip")).to_have_text(re.compile(r"E:\s+0\.003[56]"))


def test_a_click_picks_the_right_node_in_each_globe(visit):
    tab = visit("source=example-1&mesh=icosahedron&camera=0,0,1&chart=errors")
    for globe, (node, longitude, latitude) in enumerate([(11, 0, 26.57), (2, 36, -26.57), (10, -36, -26.57)]):
        lon, lat = np.radians([longitude, latitude])
        tab.page.mouse.click(*tab.place(globe, np.cos(lat) * np.sin(lon), np.sin(lat)))
        expect(tab.page.locator(".inspector caption")).to_contain_text(f"Node {node}: 26.565°")
    expect(tab.page.locator(".inspector th")).to_have_text(
        ["v", "v₁", "v₂", "v₃", "v₄", "v₅", "∇v", "∇v₅", "Direction"]
    )
    tab.press("Node table")
    numbers, chosen = (tab.page.locator(f".tabulator-{row} [tabulator-field=node]") for row in ("row", "selected"))
    expect(chosen).to_have_text("10")  # on the second page
    tab.page.locator(".tabulator-col-title", has_text="latitude").click()
    expect(numbers).to_have_text(["12", "2", "4", "6", "8", "10", re.compile("^(3|5|7|9|11)$")])  # those five are tied
    numbers.first.click()
    expect(tab.page.locator(".inspector caption")).to_contain_text("Node 12: 90.000° S")
    tab.slide("Order", 0)
    expect(tab.page.locator(".inspector th")).to_have_count(5)
    expect(tab.page.locator("[aria-sort=ascending]")).to_contain_text("Latitude (°)")


def test_cameras_are_linked_stay_put_and_come_back_with_the_link(visit):
    tab = visit(PLAIN)
    before, mouse = [tab.picture(globe) for globe in range(3)], tab.page.mouse
    mouse.move(*tab.place(2))
    mouse.down()
    mouse.move(*tab.place(2, -0.9, 0.3), steps=3)
    mouse.up()
    tab.expect_address(r"camera=11[12]")
    with tab.redrawing():
        tab.slide("Order", 3 / 8)
    after = [tab.picture(globe) for globe in range(3)]
    assert min(map(differ, before, after)) > 0.05 and differ(after[0], after[1]) < 0.01

    tab.expect_address("order=4")
    copy = visit(tab.page.url.partition("?")[2])
    assert differ(copy.picture(0), after[0]) < 0.005
    with copy.redrawing():
        copy.slide("Order", 0)
    expect(tab.headline).to_contain_text("order 4")  # tabs are independent
    tab.press("Reset view")
    tab.expect_address(r"edges=off$")


def test_a_click_buries_a_mass_where_it_lands(visit):
    tab = visit("source=custom&harmonic=2,0,0&arrows=none&camera=30,10,1")
    with tab.redrawing():
        tab.page.mouse.click(*tab.place(0))
    tab.expect_address(r"masses=(29|30)[.\d]*,(9|10)[.\d]*,0.3,0.005")
    red, _, blue = tab.picture(1)[30, 30]
    assert red > 2 * blue


@pytest.mark.parametrize("size", [(1920, 1080), (420, 800)])
def test_other_windows_and_the_dark_theme(visit, size):
    tab = visit(f"{PLAIN}&dark=on", size=size)
    assert 0 <= tab.place(0, -1)[0] < tab.place(2, 1)[0] <= size[0]
    assert tab.place(0, 1)[0] - tab.place(0, -1)[0] > min(size[0] / 2, 450)
    assert tab.picture(0).std() > 0.1
    box = tab.page.get_by_role("button", name="How it works").bounding_box()
    assert box["x"] + box["width"] <= size[0]


def test_without_webgl_the_page_says_so(new_tab, server):
    tab = new_tab()
    tab.page.add_init_script(
        "const real = HTMLCanvasElement.prototype.getContext;"
        "HTMLCanvasElement.prototype.getContext = function (kind, ...rest)"
        "{ return kind.includes('webgl') ? null : real.call(this, kind, ...rest); };"
    )
    tab.page.goto(server.address)
    expect(tab.page.locator(".no-webgl")).to_contain_text("WebGL")
    expect(tab.headline).to_contain_text("order 3")
