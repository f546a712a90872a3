// The browser's half of the Globes component in globes.py.

import { download } from "./download.js";
import { INK } from "./overlay.js";
import { listen } from "./pointer.js";
import { Stage } from "./stage.js";

function add(parent, tag, className, textContent = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent }));
}

// Bokeh's arrays are subclasses whose subarray() and map() go wrong, so they are viewed as plain ones.
function plain(value) {
  if (value instanceof Float32Array) return new Float32Array(value.buffer, value.byteOffset, value.length);
  if (value instanceof Uint8Array) return new Uint8Array(value.buffer, value.byteOffset, value.length);
  if (Array.isArray(value)) return value.map(plain);
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, plain(each)]));
}

export function render({ model }) {
  const root = add(document.createDocumentFragment(), "div", "globes");
  if (!document.createElement("canvas").getContext("webgl2")) {
    const advice = "Turn on graphics acceleration, or use another browser. The charts and the exports work without it.";
    add(root, "p", "no-webgl", `The globes need WebGL 2, which this browser does not offer. ${advice}`);
    return root;
  }
  const holder = add(root, "div", "holder");
  const overlay = Object.assign(add(root, "canvas", "overlay"), { tabIndex: 0, role: "img" });
  const tip = Object.assign(add(root, "div", "tip"), { hidden: true });
  add(root, "div", "stale-mark", "Out of date");
  const reset = add(root, "button", "reset", "Reset view");
  reset.title = "Drag to turn the globes, scroll to zoom, and click to select a node.";
  const stage = new Stage(holder, overlay);

  const follow = (name, apply) => {
    model.on(name, apply);
    apply();
  };
  follow("camera", () => stage.look([...model.camera]));
  for (const name of ["frame", "shapes"]) {
    follow(name, () => model.frame.globes && stage.show(plain(model.frame), plain(model.shapes)));
  }
  follow("stale", () => root.classList.toggle("stale", model.stale));
  follow("dark", () => {
    stage.ink = model.dark ? INK.dark : INK.light;
    stage.redraw();
  });
  document.fonts.addEventListener("loadingdone", () => stage.redraw());

  listen(stage, overlay, tip, {
    onPick: (place) => model.send_msg({ place }),
    onCamera: (camera) => (model.camera = camera),
  });
  reset.addEventListener("click", () => (model.camera = [...model.home]));
  model.on("msg:custom", async ({ scale, transparent, name }) => download(await stage.screenshot(scale, transparent), name));
  return root;
}
