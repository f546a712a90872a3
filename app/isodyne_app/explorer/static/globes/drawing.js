// One picture of a scene on a 2D canvas. No WebGL is needed, and without a GPU this is the quicker way.

import { drawCoordinates, drawScaleBar } from "./axes.js";
import { layOut } from "./layout.js";
import { drawColourBar, drawKey, drawTitles, keyLayout } from "./lettering.js";
import { drawArrows, drawDots, drawLine, drawMarker, eachSeen, pathOf } from "./marks.js";
import { Projection } from "./projection.js";
import { fadingOf, paintSurface, placesOf, projectionOf, rgb } from "./surface.js";

const PIXELS = { moving: 160_000, resting: 12_000_000 }; // painted in all cells together, at most
const CLOSE = 1.8; // the zoom from which a globe is a map
const FOOTER = 26;

// Without a GPU, a canvas that stays in memory is several times quicker.
export const contextOf = (canvas) => canvas.getContext("2d", { willReadFrequently: true });

const scratch = document.createElement("canvas");

function remembered(store, key, make) {
  if (!store.has(key)) store.set(key, make());
  return store.get(key);
}

// A slider or a close-up changes the colours, but not the place under each pixel.
let latest = {};
function spherePlaces(sphere, camera, cell, fineness) {
  const key = [camera, cell.width, cell.height, cell.radius, fineness].join();
  if (latest.key !== key) latest = { key, places: placesOf(sphere, cell, fineness) };
  return latest.places;
}

function circle(context, cell, radius, colour, dashes = []) {
  Object.assign(context, { strokeStyle: colour, lineWidth: 1 }).setLineDash(dashes);
  context.beginPath();
  context.arc(cell.x, cell.y, radius, 0, 2 * Math.PI);
  context.stroke();
  context.setLineDash([]);
}

// Of entries with the same words, the first.
export function keyOf(scene, globes) {
  const entries = scene.key.filter((entry) => globes.some((globe) => entry.globes.includes(globe.name)));
  return entries.filter((entry) => entry === entries.find(({ text }) => text === entry.text));
}

// Returns the panels: each a globe with its cell and its projection. `toolbar` is the size to leave free for that.
export function drawScene(context, scene, { width, height, density, camera, enlarged, ink, moving, sighted, toolbar }) {
  const alone = scene.globes.filter((globe) => globe.name === enlarged);
  const globes = alone.length ? alone : scene.globes;
  const cellsAbove = (footer) => layOut(globes.length, width, height - footer, scene.extent, camera[2]);
  const beside = width > 2.5 * toolbar;
  const entries = keyOf(scene, globes);
  const keyFor = (footer) => keyLayout(context, entries, cellsAbove(footer)[0].unit, width - 24 - beside * toolbar);
  const footer = Math.max(FOOTER, keyFor(FOOTER).height + 4) + (beside ? 0 : FOOTER);
  const cells = cellsAbove(footer);
  drawKey(context, keyFor(footer), 10, height - footer + 4, ink);

  const most = moving ? PIXELS.moving : PIXELS.resting;
  const fineness = Math.min(density, Math.sqrt(most / (cells.length * cells[0].width * cells[0].height)));
  const [sphere, shared] = [new Projection(camera), new Map()];
  return globes.map((globe, index) => {
    const [cell, projection] = [cells[index], projectionOf(globe, camera) ?? sphere];
    const store = projection === sphere ? shared : new Map();
    context.save();
    context.clip(new Path2D(`M${cell.left} ${cell.top}h${cell.width}v${cell.height}h${-cell.width}z`));
    const places = projection === sphere ? spherePlaces(sphere, camera, cell, fineness) : placesOf(projection, cell, fineness);
    const faded = remembered(store, "faded", () => fadingOf(places, scene.support));
    contextOf(Object.assign(scratch, { width: places.width, height: places.height })).putImageData(paintSurface(globe, places, faded, rgb(ink.blank), globe.fading), 0, 0);
    context.drawImage(scratch, cell.left, cell.top, cell.width, cell.height);
    if (projection === sphere && cell.radius < cell.width + cell.height) circle(context, cell, cell.radius, `${ink.weak}66`);
    if (scene.shell && globe.arrows.length) circle(context, cell, scene.shell * cell.radius, ink.weak, [4, 4]);
    for (const line of globe.lines) drawLine(context, cell, remembered(store, line.segments, () => pathOf(line.segments, projection, cell)), line, moving);
    for (const dots of globe.dots) drawDots(context, cell, projection, dots, globe.scale, moving);
    globe.arrows.forEach((arrows, order) => drawArrows(context, cell, projection, arrows, order > 0));
    for (const markers of globe.markers) eachSeen(markers.xyz, projection, cell, (_, x, y) => drawMarker(context, x, y, markers));
    if (camera[2] >= CLOSE || scene.graticule) drawCoordinates(context, cell, projection, graticuleSteps(scene, camera[2]));
    if (camera[2] >= CLOSE && cell.left === cells.at(-1).left) drawScaleBar(context, cell, scene.metres);
    if (sighted) drawMarker(context, cell.x, cell.y, { shape: "sight", colour: "#1b2330" });
    context.restore();
    drawTitles(context, cell, globe, ink);
    drawColourBar(context, cell, globe.scale, ink);
    return { globe, cell, projection };
  });
}

// The degrees between parallels, and then all coarser steps.
function graticuleSteps({ steps }, zoom) {
  const finest = steps.findIndex(([closest]) => zoom < closest);
  return steps.slice(0, finest + 1).map(([, step]) => step).reverse();
}
