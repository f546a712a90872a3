// One globe's vtk.js actors. They are made once, and only their arrays change.

import { consecutiveCells, discs, unitSphere } from "./geometry.js";

const SPHERE = unitSphere();

const rgb = (hex) => [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16));
const unitRgb = (hex) => rgb(hex).map((level) => level / 255);

function dataArray(values, numberOfComponents, name = "values") {
  return vtk.Common.Core.vtkDataArray.newInstance({ values, numberOfComponents, name });
}

function paint(pixels, at, position, colours, blank) {
  const level = 3 * Math.round(255 * Math.min(1, Math.max(0, position)));
  for (let channel = 0; channel < 3; channel++) {
    pixels[at + channel] = Number.isNaN(position) ? blank[channel] : colours[level + channel];
  }
}

class Layer {
  constructor(renderer, mapper = vtk.Rendering.Core.vtkMapper.newInstance()) {
    this.data = vtk.Common.DataModel.vtkPolyData.newInstance();
    this.mapper = mapper;
    this.mapper.setInputData(this.data, 0);
    this.actor = vtk.Rendering.Core.vtkActor.newInstance({ mapper, visibility: false });
    this.look = this.actor.getProperty();
    this.look.setLighting(false); // light would falsify the colours
    renderer.addActor(this.actor);
  }

  // `make` runs only when `key` changes: geometry is far dearer than colour.
  shape(key, kind, make) {
    if (key !== this.key) {
      this.key = key;
      this.made = make();
      this.data.getPoints().setData(this.made.points, 3);
      this.data[kind === "lines" ? "getLines" : "getPolys"]().setData(this.made.cells);
      this.data.modified();
    }
    this.actor.setVisibility(true);
    return this.made;
  }
}

export class Globe {
  constructor(camera) {
    this.renderer = vtk.Rendering.Core.vtkRenderer.newInstance();
    this.renderer.setBackground(0, 0, 0, 0);
    this.renderer.setActiveCamera(camera);
    this.layers = new Map();
    this.lineWidths = new Map();
    this.texture = vtk.Rendering.Core.vtkTexture.newInstance({ interpolate: true, edgeClamp: true, resizable: true });
    this.layer("surface").actor.addTexture(this.texture);
  }

  layer(name, makeMapper) {
    if (!this.layers.has(name)) this.layers.set(name, new Layer(this.renderer, makeMapper?.()));
    return this.layers.get(name);
  }

  update(globe, frame, shapes) {
    for (const layer of this.layers.values()) layer.actor.setVisibility(false);
    const colours = shapes[globe.scale.colours];
    this.showSurface(globe, frame, colours);
    globe.lines.forEach((line) => this.showLine(line, shapes));
    if (globe.dots) this.showDots(globe.dots, shapes, colours, rgb(frame.blank));
    globe.arrows.forEach((arrows, index) => this.showArrows(arrows, index));
  }

  scaleLines(factor) {
    for (const [layer, width] of this.lineWidths) layer.look.setLineWidth(Math.max(1, width * factor));
  }

  showSurface({ surface }, frame, colours) {
    const [rows, columns] = [frame.rows, 2 * (frame.rows - 1)];
    const width = columns + 1; // the first column again, to close the seam
    const [blank, hatch] = [rgb(frame.blank), rgb(frame.hatch)];
    const pixels = new Uint8Array(rows * width * 4).fill(255);
    const period = Math.round((frame.stripe * columns) / 360);
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < width; column++) {
        const source = row * columns + (column % columns);
        const hatched = frame.unsupported?.[source] && row % period < period / 2;
        paint(pixels, 4 * (row * width + column), surface && !hatched ? surface[source] : NaN, colours, hatched ? hatch : blank);
      }
    }
    const image = vtk.Common.DataModel.vtkImageData.newInstance({ extent: [0, width - 1, 0, rows - 1, 0, 0] });
    image.getPointData().setScalars(dataArray(pixels, 4));
    this.texture.setInputData(image);
    const layer = this.layer("surface");
    layer.shape(rows, "polygons", () => {
      const onTexels = SPHERE.places.map((place, index) => {
        const size = index % 2 ? rows : width;
        return (0.5 + place * (size - 1)) / size;
      });
      layer.data.getPointData().setTCoords(dataArray(onTexels, 2, "places"));
      return SPHERE;
    });
  }

  showLine({ name, shape, colour, opacity, width }, shapes) {
    const layer = this.layer(`line ${name}`);
    layer.shape(shape, "lines", () => ({
      points: Float32Array.from(shapes[shape], (value) => 1.003 * value),
      cells: consecutiveCells(shapes[shape].length / 6, 2),
    }));
    layer.look.setColor(...unitRgb(colour));
    layer.look.setOpacity(opacity);
    layer.actor.setForceOpaque(true); // plain blending is enough, and far quicker than sorting by depth
    this.lineWidths.set(layer, width);
  }

  showDots({ shape, size, positions }, shapes, colours, blank) {
    const key = `${shape} ${size}`;
    if (positions.length <= 3000) {
      const rims = this.layer("rims");
      rims.shape(key, "polygons", () => discs(shapes[shape], size + Math.min(0.006, 0.25 * size), 1.004));
      rims.look.setColor(0.3, 0.32, 0.36);
    }
    const layer = this.layer("dots");
    const { corners } = layer.shape(key, "polygons", () => discs(shapes[shape], size, 1.006));
    const pixels = new Uint8Array(positions.length * corners * 3);
    for (let point = 0; point < positions.length * corners; point++) {
      paint(pixels, 3 * point, positions[Math.floor(point / corners)], colours, blank);
    }
    layer.data.getPointData().setScalars(dataArray(pixels, 3));
    layer.mapper.setColorModeToDirectScalars();
    layer.data.modified();
  }

  showArrows({ tails, vectors, colour }, index) {
    const layer = this.layer(`arrows ${index}`, () => arrowMapper(index));
    layer.data.getPoints().setData(Float32Array.from(tails), 3);
    layer.data.getPointData().addArray(dataArray(Float32Array.from(vectors), 3, "vectors"));
    layer.data.modified();
    layer.look.set({ lighting: true, ambient: 0.55, diffuse: 0.5 });
    layer.look.setColor(...unitRgb(colour));
    layer.actor.setVisibility(true);
  }
}

// An overlaid set is thinner with a wider head, so that both show where they coincide.
function arrowMapper(index) {
  const [shaftRadius, tipRadius, tipLength] = index ? [0.02, 0.17, 0.18] : [0.04, 0.125, 0.36];
  const source = vtk.Filters.Sources.vtkArrowSource.newInstance({
    tipResolution: 6,
    shaftResolution: 4,
    shaftRadius,
    tipRadius,
    tipLength,
  });
  const arrow = source.getOutputData();
  const points = arrow.getPoints().getData();
  const tail = arrow.getBounds()[0]; // vtk.js centres its arrow, and ours start at the node
  for (let at = 0; at < points.length; at += 3) points[at] -= tail;
  const mapper = vtk.Rendering.Core.vtkGlyph3DMapper.newInstance({
    orientationArray: "vectors",
    scaleArray: "vectors",
    scalarVisibility: false,
  });
  mapper.setInputData(arrow, 1);
  return mapper;
}
