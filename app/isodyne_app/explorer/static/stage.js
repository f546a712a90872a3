// One WebGL canvas with three renderers that share a camera, under one 2D canvas for the lettering.

import { axesAt } from "./geometry.js";
import { Globe } from "./globe.js";
import { INK, drawOverlay, layOut } from "./overlay.js";

const LARGEST_CANVAS = 8192;

export class Stage {
  constructor(holder, overlay) {
    Object.assign(this, { holder, overlay, cells: [], frame: null, ink: INK.light, drawn: 0, afterDraw() {} });
    this.window = vtk.Rendering.Core.vtkRenderWindow.newInstance();
    this.view = vtk.Rendering.OpenGL.vtkRenderWindow.newInstance();
    this.view.setContainer(holder);
    this.window.addView(this.view);
    this.lens = vtk.Rendering.Core.vtkCamera.newInstance({ parallelProjection: true });
    this.globes = [0, 1, 2].map(() => new Globe(this.lens));
    this.globes.forEach((globe) => this.window.addRenderer(globe.renderer));
    new ResizeObserver(() => this.redraw()).observe(holder);
  }

  show(frame, shapes) {
    this.pending = { frame, shapes };
    this.redraw();
  }

  look(camera) {
    this.camera = camera;
    this.redraw();
  }

  // However many frames arrive before the screen is next painted, only the last is drawn.
  redraw() {
    this.request ??= requestAnimationFrame(() => {
      this.request = null;
      this.draw();
    });
  }

  draw() {
    if (this.pending) {
      Object.assign(this, this.pending, { pending: null });
      this.globes.forEach((globe, index) => globe.update(this.frame.globes[index], this.frame, this.shapes));
      this.overlay.ariaLabel = this.frame.globes.map((globe) => `${globe.title}, ${globe.subtitle}: ${globe.scale.title}`).join(". ");
      this.drawn += 1;
    }
    if (!this.frame || !this.holder.clientWidth || !this.holder.clientHeight) return;
    this.renderGlobes(devicePixelRatio);
    this.letter(this.overlay, devicePixelRatio, this.ink);
    const cells = this.cells.map(({ x, y, radius }) => ({ x, y, radius }));
    Object.assign(this.overlay.dataset, { drawn: this.drawn, cells: JSON.stringify(cells) });
    this.afterDraw();
  }

  renderGlobes(scale, always = false) {
    const [width, height] = [this.holder.clientWidth, this.holder.clientHeight];
    const [longitude, latitude, zoom] = this.camera;
    this.cells = layOut(width, height, this.frame.extent, zoom);
    // Without a GPU a render takes long, and fonts, themes and idle resizes need none.
    const rendering = [width, height, scale, this.drawn, ...this.camera].join();
    if (rendering === this.rendered && !always) return;
    this.rendered = rendering;
    const { out, north } = axesAt(longitude, latitude);
    this.lens.setPosition(...out.map((value) => 20 * value));
    this.lens.setViewUp(...north);
    this.lens.setParallelScale(this.frame.extent / zoom);
    this.lens.setClippingRange(12, 28);
    const factor = Math.min(scale, LARGEST_CANVAS / Math.max(width, height));
    this.view.setSize(Math.round(width * factor), Math.round(height * factor));
    this.globes.forEach((globe, index) => {
      const cell = this.cells[index];
      globe.renderer.setViewport(cell.left / width, 1 - (cell.top + cell.height) / height, (cell.left + cell.width) / width, 1 - cell.top / height);
      globe.scaleLines(factor);
    });
    this.view.traverseAllPasses();
  }

  letter(canvas, scale, ink, beneath = () => {}) {
    const [width, height] = [this.holder.clientWidth, this.holder.clientHeight];
    Object.assign(canvas, { width: Math.round(width * scale), height: Math.round(height * scale) });
    const context = canvas.getContext("2d");
    context.scale(scale, scale);
    beneath(context, width, height);
    drawOverlay(context, this.cells, this.frame, this.shapes, this.camera, ink);
  }

  screenshot(scale, transparent) {
    const canvas = document.createElement("canvas");
    this.renderGlobes(scale, true);
    this.letter(canvas, scale, transparent ? this.ink : INK.light, (context, width, height) => {
      context.fillStyle = "#fff";
      if (!transparent) context.fillRect(0, 0, width, height);
      context.drawImage(this.view.getCanvas(), 0, 0, width, height);
    });
    this.draw();
    return new Promise((resolve) => canvas.toBlob(resolve));
  }
}
