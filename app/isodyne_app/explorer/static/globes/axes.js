// Labelled coordinates and the scale bar.

import { widthOf, write } from "./lettering.js";
import { RADIANS, wrapped } from "./projection.js";

const LETTERS = { longitude: "EW", latitude: "NS" };
const LOOK = { size: 10.5, colour: "#1b2330", halo: "#ffffffd8" }; // over any colour, in either theme

export function degreesText(name, degrees, decimals, gap = "") {
  const value = Number((name === "longitude" ? wrapped(degrees) : degrees).toFixed(decimals));
  const letter = !gap && (value === 0 || Math.abs(value) === 180) ? "" : LETTERS[name][Number(value < 0)];
  return `${Math.abs(value).toFixed(decimals)}°${gap}${letter}`;
}

// Where a coordinate passes a multiple of `step`, along `length` pixels that `pixelAt` lays out.
function crossings(projection, cell, name, step, length, pixelAt, apart) {
  const found = [];
  let before = NaN;
  for (let along = 0; along <= length; along++) {
    const [x, y] = pixelAt(along);
    const inside = projection.locate((x - cell.x) / cell.radius, (cell.y - y) / cell.radius) > 0.06;
    const now = inside ? projection[name] / step : NaN;
    const clear = along > apart / 2 && along < length - apart / 2 && along - (found.at(-1)?.along ?? -apart) >= apart;
    if (Math.abs(Math.floor(now) - Math.floor(before)) === 1 && clear) found.push({ along, x, y, degrees: step * Math.floor(Math.max(now, before)) });
    before = now;
  }
  return found;
}

// On the edges of a map, and across the middle of a globe.
export function drawCoordinates(context, cell, projection, step) {
  const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
  const isMap = Math.hypot(cell.width, cell.height) / 2 < 0.94 * cell.radius;
  const [x, y] = isMap ? [cell.left, cell.top + cell.height] : [cell.x, cell.y];
  for (const tick of crossings(projection, cell, "longitude", step, cell.width, (along) => [cell.left + along, y], 40 + 6 * decimals)) {
    write(context, degreesText("longitude", tick.degrees, decimals), tick.x, y - 7, LOOK);
    if (isMap) context.fillRect(tick.x - 1, y - 5, 1, 5);
  }
  for (const tick of crossings(projection, cell, "latitude", step, cell.height - 14, (along) => [x, cell.top + along], 26)) {
    if (!isMap && Math.abs(tick.y - y + 10) < 14) continue;
    write(context, degreesText("latitude", tick.degrees, decimals), x + 7, tick.y + 3, { ...LOOK, align: "left" });
    if (isMap) context.fillRect(x, tick.y - 1, 5, 1);
  }
}

// True in the middle of the view. A field without a size gets degrees of arc.
export function drawScaleBar(context, cell, metres) {
  const perPixel = (metres || 1 / RADIANS) / cell.radius;
  const most = Math.min(0.3 * cell.width, 110) * perPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = Number((power * [5, 2, 1].find((each) => each * power <= most * (1 + 1e-9))).toPrecision(1));
  const distance = length < 1000 ? `${length} m` : `${(length / 1000).toLocaleString("en")} km`;
  const [right, y, width] = [cell.left + cell.width - 8, cell.top + 22, length / perPixel];
  const text = metres ? distance : `${length}°`;
  const plate = Math.max(width, widthOf(context, text, LOOK.size)) + 8;
  Object.assign(context, { fillStyle: LOOK.halo }).fillRect(right + 4 - plate, y - 16, plate, 20);
  const middle = right + 4 - plate / 2;
  Object.assign(context, { strokeStyle: LOOK.colour, lineWidth: 1.3 }).stroke(new Path2D(`M${middle - width / 2} ${y - 4}v4h${width}v-4`));
  write(context, text, middle, y - 5, { ...LOOK, halo: null });
}
