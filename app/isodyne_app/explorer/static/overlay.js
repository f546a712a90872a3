// Titles, colour bars, keys and markers, drawn in 2D over the globes. Sizes are CSS pixels.

import { axesAt, dot } from "./geometry.js";

const FONT = "Roboto, 'Segoe UI', Helvetica, Arial, sans-serif";
const [ABOVE, BELOW] = [42, 68];
export const INK = { light: { strong: "#1b2330", weak: "#5b6575" }, dark: { strong: "#eef1f6", weak: "#a3adbd" } };

// Side by side, or stacked where that makes the globes larger.
export function layOut(width, height, extent, zoom) {
  const fit = (across, down) => Math.min(across - 8, down - ABOVE - BELOW);
  const stacked = fit(width, height / 3) > fit(width / 3, height);
  const [across, down] = stacked ? [width, height / 3] : [width / 3, height];
  const side = Math.max(20, fit(across, down));
  return [0, 1, 2].map((index) => {
    const left = stacked ? 0 : index * across;
    const top = (stacked ? index * down : 0) + Math.max(0, (down - side - ABOVE - BELOW) / 2) + ABOVE;
    return { left, top, width: across, height: side, x: left + across / 2, y: top + side / 2, radius: (zoom * side) / 2 / extent };
  });
}

function write(context, text, x, y, size, colour, room, { weight = 400, align = "center" } = {}) {
  context.font = `${weight} ${size}px ${FONT}`;
  context.fillStyle = colour;
  context.textAlign = align;
  context.fillText(text, x, y, room);
}

function ring(context, x, y, radius, colour, width, dashes = []) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  context.setLineDash(dashes);
  context.stroke();
  context.setLineDash([]);
}

function colourBar(context, cell, scale, colours, ink) {
  const width = Math.min(cell.width - 76, 300);
  const [left, top] = [cell.x - width / 2, cell.top + cell.height + 20];
  const gradient = context.createLinearGradient(left, 0, left + width, 0);
  for (let level = 0; level < 256; level += 5) gradient.addColorStop(level / 255, `rgb(${colours.subarray(3 * level, 3 * level + 3).join()})`);
  context.fillStyle = gradient;
  context.fillRect(left, top, width, 10);
  write(context, scale.title, cell.x, top - 5, 12.5, ink.strong, cell.width - 8);
  const long = scale.ticks.some(([, text]) => text.length > 9);
  for (const [at, text] of scale.ticks) {
    if (long && at === 0.5) continue;
    context.fillStyle = ink.weak;
    context.fillRect(left + at * (width - 1), top + 10, 1, 3);
    const align = long ? (at ? "right" : "left") : "center";
    write(context, text, left + at * width, top + 25, 12, ink.weak, cell.width / 2, { align });
  }
}

function key(context, cell, globe, frame, ink) {
  const y = cell.top + cell.height + BELOW - 9;
  if (!globe.arrows.length) {
    const notes = [globe.lines.some((line) => line.name === "equator") && "Cyan: the dip equator", frame.unsupported && "Hatched: no station near"];
    return write(context, notes.filter(Boolean).join(".  "), cell.x, y + 4, 11.5, ink.weak, cell.width - 8);
  }
  context.font = `400 11.5px ${FONT}`;
  const length = Math.min(frame.key.length * cell.radius, cell.width / 3);
  const room = Math.min(context.measureText(frame.key.beside_arrow).width, cell.width - length - 16);
  const [tail, tip] = [cell.x - (length + 6 + room) / 2, cell.x - (room + 6 - length) / 2];
  context.fillStyle = globe.arrows[0].colour;
  context.fillRect(tail, y - 1, length - 8, 2);
  context.fill(new Path2D(`M${tip} ${y} l-9 -4 v8 z`));
  // Zoomed far in, the arrow no longer fits at its true length, and the key would lie.
  const text = length < frame.key.length * cell.radius ? frame.key.alone : frame.key.beside_arrow;
  write(context, text, tip + 6, y + 4, 11.5, ink.weak, room, { align: "left" });
}

function markers(context, cell, globe, frame, camera, ink) {
  context.save();
  context.clip(new Path2D(`M${cell.left} ${cell.top} h${cell.width} v${cell.height} h${-cell.width} z`));
  ring(context, cell.x, cell.y, cell.radius, `${ink.weak}66`, 1);
  if (frame.shell && globe.arrows.length) ring(context, cell.x, cell.y, frame.shell * cell.radius, ink.weak, 1, [4, 4]);
  const { out, east, north } = axesAt(camera[0], camera[1]);
  if (frame.selected && dot(frame.selected, out) > -1e-6) {
    const [x, y] = [cell.x + cell.radius * dot(frame.selected, east), cell.y - cell.radius * dot(frame.selected, north)];
    ring(context, x, y, 9, "#fff", 5);
    ring(context, x, y, 9, frame.selection, 2.5);
  }
  context.restore();
}

export function drawOverlay(context, cells, frame, shapes, camera, ink) {
  frame.globes.forEach((globe, index) => {
    const cell = cells[index];
    write(context, globe.title, cell.x, cell.top - 23, 17, ink.strong, cell.width - 8, { weight: 500 });
    write(context, globe.subtitle, cell.x, cell.top - 6, 12.5, ink.weak, cell.width - 8);
    colourBar(context, cell, globe.scale, shapes[globe.scale.colours], ink);
    key(context, cell, globe, frame, ink);
    markers(context, cell, globe, frame, camera, ink);
  });
}
