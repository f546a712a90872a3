"""One HTML file that turns the globes offline: a PyVista scene in trame's viewer.

The scene is only serialised. To render it would need OpenGL, and VTK crashes where there is none.
"""

import io
import json
import os
import re
import threading
import zipfile
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from isodyne.geometry import Array, built_in_mesh, from_degrees, local_axes
from isodyne_app.figures.painting import colours, surface_colours
from isodyne_app.pictures import LINE_STYLES, Globe, Scene

_LOCK = threading.Lock()  # PyVista keeps a global list of plotters


def interactive_html(scene: Scene, camera: tuple[float, float, float], caption: str) -> bytes:
    # Without this, merely making a window looks for X11.
    os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", "vtkOSOpenGLRenderWindow")
    from trame_vtk.tools.vtksz2html import write_html

    with _LOCK:
        archive = _archive(scene, camera)
    page = io.StringIO()
    write_html(archive, page)
    offline = re.sub(r"`https://[^`]*favicon[^`]*`", '"data:,"', page.getvalue())
    head, _, tail = offline.rpartition("</body>")
    layout = Template(files(__package__).joinpath("interactive.html").read_text(encoding="utf-8"))
    lettering = layout.substitute(
        caption=escape(caption),
        key=escape(f"{scene.key.alone}." if scene.key else ""),
        titles="".join(f"<div><h2>{escape(globe.title)}</h2>{escape(globe.subtitle)}</div>" for globe in scene.globes),
        bars="".join(map(_colour_bar, scene.globes)),
    )
    page_text = re.sub(r"<title>[^<]*</title>", "", head, count=1) + lettering + "</body>" + tail
    return page_text.encode("utf-8")


def _colour_bar(globe: Globe) -> str:
    gradient = ",".join(to_hex(colour) for colour in colormaps[globe.scale.colormap](np.linspace(0, 1, 32)))
    ticks = "".join(f'<span style="left:{at:.0%}">{escape(text)}</span>' for at, text in globe.scale.ticks())
    bar = f'<div class="bar" style="background:linear-gradient(90deg,{gradient})">{ticks}</div>'
    return f"<div>{escape(globe.scale.title)}{bar}</div>"


def _archive(scene: Scene, camera: tuple[float, float, float]) -> bytes:
    import pyvista
    from trame_vtk.modules.vtk import serializers

    with pyvista.vtk_verbosity("off"):  # VTK would warn that it lacks what it needs to render
        plotter = pyvista.Plotter(shape=(1, 3), off_screen=True, border=False, lighting="none")
    try:
        for index, globe in enumerate(scene.globes):
            plotter.subplot(0, index)
            plotter.set_background("white")
            _add_globe(plotter, globe, scene)
        plotter.link_views()
        up, south, _ = local_axes(from_degrees(np.array(camera[:1]), np.array(camera[1:2])))[:, 0]
        # The viewer keeps its own angle of 30°, so the distance sets the size.
        distance = scene.extent * (1 + 3 / camera[2])
        plotter.camera_position = [tuple(distance * up), (0, 0, 0), tuple(-south)]
        plotter.camera.clipping_range = (0.05, distance + 2 * scene.extent)

        serializers.initialize_serializers()
        context, window = serializers.SynchronizationContext(), plotter.render_window
        described = serializers.serialize(None, window, serializers.reference_id(window), context, 1)
        described["extra"] = {"vtkRefId": serializers.reference_id(window), "centerOfRotation": (0, 0, 0)}
        arrays = {
            entry["hash"]: entry | {"content": context.get_cached_data_array(entry["hash"], False)}
            for entry in serializers.extract_array_hash(described)
        }
    finally:
        plotter.close()
    with io.BytesIO() as stream:
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("index.json", json.dumps({"hashes": arrays, "scene": described}))
        return stream.getvalue()


def _add_globe(plotter: Any, globe: Globe, scene: Scene) -> None:
    import pyvista

    def add_coloured(mesh: Any, rgba: Array) -> None:
        mesh.point_data["colours"] = np.rint(255 * rgba[:, :3]).astype(np.uint8)
        plotter.add_mesh(mesh, scalars="colours", rgb=True, ambient=1, diffuse=0, reset_camera=False)

    ball = built_in_mesh("icosphere:6" if globe.surface is not None and len(globe.surface) > 100 else "icosphere:5")
    shades = surface_colours(globe, scene.unsupported, ball.directions.longitude, np.radians(ball.latitude))
    add_coloured(pyvista.PolyData.from_regular_faces(ball.xyz.astype(np.float32), ball.cells[0]), shades)
    for name, segments in globe.lines.items():
        if len(segments):
            style, lines = (LINE_STYLES[name], pyvista.line_segments_from_points(1.003 * segments.reshape(-1, 3)))
            plotter.add_mesh(
                lines,
                color=style.colour,
                opacity=style.opacity,
                line_width=style.width,
                ambient=1,
                diffuse=0,
                reset_camera=False,
            )
    if dots := globe.dots:
        layers = [(dots.size, 1.006, colours(globe.scale, dots.values))]
        if len(dots.xyz) <= 3000:  # a rim sets a dot off from a surface of its own colour
            layers.append((dots.size + 0.004, 1.004, np.full((len(dots.xyz), 3), 0.35)))
        for size, lift, fills in layers:
            centres = pyvista.PolyData(lift * dots.xyz)
            centres.point_data["outward"] = dots.xyz
            disc = pyvista.Polygon(radius=size, normal=(1, 0, 0), n_sides=12 if len(layers) > 1 else 4)
            add_coloured(
                centres.glyph(orient="outward", scale=False, geom=disc), np.repeat(fills, disc.n_points, axis=0)
            )
    for index, arrows in enumerate(globe.arrows):
        tails = pyvista.PolyData(arrows.tails)
        tails.point_data["vectors"] = arrows.vectors
        shape = pyvista.Arrow(
            tip_length=0.35,
            tip_radius=0.12 + 0.04 * index,
            shaft_radius=0.04 / (1 + index),
            tip_resolution=8,
            shaft_resolution=6,
        )
        plotter.add_mesh(
            tails.glyph(orient="vectors", scale="vectors", geom=shape),
            color=arrows.colour,
            ambient=0.6,
            diffuse=0.4,
            reset_camera=False,
        )
