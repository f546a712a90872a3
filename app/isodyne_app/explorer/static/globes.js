// The browser's half of the Globes component in explorer/globes/component.py.

import { download } from "./download.js";
import { INK } from "./globes/lettering.js";
import { mountViewer } from "./globes/viewer.js";

const STALE_MARKS = { working: "Working …", failed: "Out of date" };
const SETTLING = 200; // ms after a new picture is drawn; a slider that moves on needs no close-up of this one
const PICK_REACH = 10; // pixels

export function render({ model }) {
  const root = Object.assign(document.createElement("div"), { className: "globes" });
  let [asked, answered, asking, shownAt, sent] = [null, null, null, 0, model.camera.join()];
  let isGrowing = false; // an enlarged globe is scrolled into sight once it has got its room
  new ResizeObserver(() => {
    if (isGrowing) root.scrollIntoView({ block: "nearest" });
    isGrowing = false;
  }).observe(root);

  // Whenever the picture rests, the server is asked for the part in view at the screen's resolution.
  function askForCloseUp() {
    clearTimeout(asking);
    if (stage.moving || !stage.panels.length) return null;
    const [{ cell, globe }, ...others] = stage.panels;
    const viewport = { camera: stage.camera, width: cell.width, height: cell.height, density: devicePixelRatio, alone: others.length ? "" : globe.name };
    const request = JSON.stringify([stage.scenes.serial, viewport]);
    const ask = () => model.send_msg({ viewport, request: (asked = request) });
    const wait = shownAt + SETTLING - performance.now();
    if (request !== asked) wait > 0 ? (asking = setTimeout(ask, wait)) : ask();
    return request;
  }

  const { stage, showFit } = mountViewer(root, [...model.camera], {
    onDraw() {
      shownAt ??= performance.now();
      const isAnswered = askForCloseUp() === answered?.request;
      Object.assign(stage.canvas.dataset, { patched: isAnswered, sharp: isAnswered && !answered.rough });
    },
    onRest(camera) {
      if (shownAt) askForCloseUp(); // so that the server works while the resting picture is drawn
      sent = camera.join();
      model.camera = [...camera];
    },
    onEnlarge(name) {
      model.enlarged = name ?? "";
      isGrowing = Boolean(name);
    },
    onFit: (on) => (model.fitted = on),
    onPick(place, byKey) {
      const reach = place && (byKey ? place.cell.unit / 2 : PICK_REACH) / place.cell.radius;
      model.send_msg({ pick: place && { longitude: place.longitude, latitude: place.latitude, reach, globe: place.globe.name } });
    },
  });
  const mark = root.appendChild(Object.assign(document.createElement("div"), { className: "stale-mark" }));

  const follow = (name, apply) => {
    model.on(name, apply);
    apply();
  };
  model.on("camera", () => model.camera.join() !== sent && ((sent = model.camera.join()), stage.flyTo([...model.camera])));
  follow("whole", () => {
    shownAt = null;
    if (model.whole.scene) stage.show(model.whole);
  });
  follow("close", () => {
    if (!model.close.scene || !stage.scenes.showClose(model.close)) return;
    answered = model.close;
    stage.redraw();
  });
  follow("enlarged", () => {
    stage.enlarged = model.enlarged;
    stage.redraw();
  });
  follow("fitted", () => showFit(model.fitted));
  follow("stale", () => {
    root.dataset.stale = model.stale;
    mark.textContent = STALE_MARKS[model.stale] ?? "";
  });
  follow("dark", () => {
    stage.ink = model.dark ? INK.dark : INK.light;
    root.style.color = stage.ink.weak;
    stage.redraw();
  });
  model.on("msg:custom", async ({ scale, transparent, name }) => download(await stage.screenshot(scale, transparent), name));
  return root;
}
