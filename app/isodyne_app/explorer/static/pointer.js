// Dragging, zooming, picking and hovering. The projection is parallel, so a pixel's ray meets the sphere in closed form.

import { axesAt, degreesOf, dot } from "./geometry.js";

const CLICK_SLACK = 4; // pixels
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

function hit(stage, { offsetX: x, offsetY: y }) {
  const index = stage.cells.findIndex((cell) => x >= cell.left && x < cell.left + cell.width && y >= cell.top && y < cell.top + cell.height);
  if (index < 0) return null;
  const cell = stage.cells[index];
  const [right, up] = [(x - cell.x) / cell.radius, (cell.y - y) / cell.radius];
  if (Math.hypot(right, up) > 1) return null;
  const { out, east, north } = axesAt(...stage.camera);
  const toward = Math.sqrt(Math.max(0, 1 - right * right - up * up));
  return { index, xyz: out.map((_, axis) => toward * out[axis] + right * east[axis] + up * north[axis]) };
}

// The place on the colour bar: of the surface, or else of the dot under the pointer.
function positionAt(stage, { index, xyz }) {
  const { surface, dots } = stage.frame.globes[index];
  if (surface) {
    const [longitude, latitude] = degreesOf(xyz);
    const steps = stage.frame.rows - 1;
    const [row, column] = [Math.min(((90 - latitude) / 180) * steps, steps - 1e-9), (((longitude + 360) % 360) / 180) * steps];
    const at = (down, across) => surface[(Math.floor(row) + down) * 2 * steps + ((Math.floor(column) + across) % (2 * steps))];
    const mix = (a, b, share) => a + (b - a) * share;
    return mix(mix(at(0, 0), at(0, 1), column % 1), mix(at(1, 0), at(1, 1), column % 1), row % 1);
  }
  const centres = stage.shapes[dots.shape];
  const under = dots.positions.findIndex((_, node) => dot(xyz, centres.subarray(3 * node, 3 * node + 3)) > Math.cos(1.2 * dots.size));
  return under < 0 ? NaN : dots.positions[under];
}

function describe(stage, place) {
  const [longitude, latitude] = degreesOf(place.xyz);
  const where = `${Math.abs(latitude).toFixed(1)}° ${latitude < 0 ? "S" : "N"}, ${Math.abs(longitude).toFixed(1)}° ${longitude < 0 ? "W" : "E"}`;
  const position = positionAt(stage, place);
  if (Number.isNaN(position)) return where;
  const { low, high, log, unit } = stage.frame.globes[place.index].scale;
  const value = log ? low * (high / low) ** position : low + position * (high - low);
  const digits = clamp(3 + Math.ceil(Math.log10(Math.max(1, Math.abs(high) / (high - low)))), 3, 15);
  return `${where}:  ${Number(value.toPrecision(digits))} ${unit}`;
}

export function listen(stage, canvas, tip, { onPick, onCamera }) {
  let drag = null;
  let pointer = null;
  let settling;
  const showTip = () => {
    const place = pointer && !drag?.travelled && stage.frame && hit(stage, pointer);
    tip.hidden = !place;
    if (!place) return;
    tip.textContent = describe(stage, place);
    tip.style.left = `${clamp(pointer.offsetX + 14, 0, canvas.clientWidth - tip.offsetWidth)}px`;
    tip.style.top = `${pointer.offsetY + 16}px`;
  };
  stage.afterDraw = showTip; // the value under a resting pointer changes too
  const turn = (east, north, zoom = 1) => {
    const [longitude, latitude, before] = stage.camera;
    stage.look([((longitude + east + 540 + 3600) % 360) - 180, clamp(latitude + north, -90, 90), clamp(before * zoom, 0.3, 30)]);
    clearTimeout(settling);
    settling = setTimeout(() => onCamera(stage.camera.map((value) => Number(value.toFixed(2)))), 120);
  };

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !stage.frame) return;
    drag = { x: event.clientX, y: event.clientY, travelled: 0 };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    pointer = { offsetX: event.offsetX, offsetY: event.offsetY };
    showTip();
    if (drag) {
      const [across, down] = [event.clientX - drag.x, event.clientY - drag.y];
      if (drag.travelled + Math.hypot(across, down) <= CLICK_SLACK) return;
      drag = { x: event.clientX, y: event.clientY, travelled: Infinity };
      const degrees = 180 / Math.PI / stage.cells[0].radius;
      turn(-across * degrees, down * degrees);
    }
  });
  canvas.addEventListener("pointerup", (event) => {
    if (drag && !drag.travelled) {
      const place = hit(stage, event);
      onPick(place && degreesOf(place.xyz));
    }
    drag = null;
  });
  canvas.addEventListener("pointercancel", () => (drag = null));
  canvas.addEventListener("pointerleave", () => {
    pointer = null;
    showTip();
  });
  canvas.addEventListener(
    "wheel",
    (event) => {
      if (!stage.frame || !hit(stage, event)) return; // beside a globe the wheel scrolls the page
      event.preventDefault();
      turn(0, 0, Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -200, 200) / 600));
    },
    { passive: false },
  );
  canvas.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: [10, 0], ArrowRight: [-10, 0], ArrowUp: [0, -10], ArrowDown: [0, 10], "+": [0, 0, 1.2], "-": [0, 0, 1 / 1.2] }[event.key];
    if (move) {
      event.preventDefault();
      turn(...move);
    }
  });
}
