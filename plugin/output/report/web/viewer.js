// The picture of the structure, and the mouse, fingers and buttons that move and pick in it.

import { Camera, firstViewpoint, viewpoints } from "./camera.js";
import { content } from "./content.js";
import { byId } from "./dom.js";
import { Marks } from "./marks.js";
import { painterFor } from "./painter.js";
import { buildScene, captionOf } from "./scene.js";
import { state, update, watch } from "./state.js";

const modePeriod = 1800;

export class Viewer {
  constructor() {
    this.picture = /** @type {HTMLCanvasElement} */ (byId("picture"));
    this.surface = /** @type {HTMLCanvasElement} */ (byId("marks"));
    this.camera = new Camera();
    this.painter = painterFor(this.picture);
    this.marks = new Marks(this.surface, this.camera);
    /** @type {import("./scene.js").Scene|null} */
    this.scene = null;
    this.amplitude = 0;
    this.pending = false;
    /** @type {Map<number, PointerEvent>} The last event of each pointer that is down */
    this.pointers = new Map();
    this.dragged = 0;

    const [turn, tilt] = viewpoints[firstViewpoint()];
    this.camera.look(turn, tilt);
    watch(
      ["view", "colour", "frame", "case", "force", "mode", "gain", "spotlight", "loads"],
      () => {
        this.scene = null;
        this.repaint();
      },
    );
    watch(["moving"], () => this.repaint());
    watch(["picked", "supports"], () => this.scene && this.marks.paint(this.scene, this.amplitude));
  }

  start() {
    new ResizeObserver(() => this.resize()).observe(byId("stage"));
    this.listen();
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = byId("stage");
    if (width === 0 || height === 0) return;
    const { zoom, target } = this.camera;
    Object.assign(this.camera, { width, height }).fit();
    if (zoom !== 1) Object.assign(this.camera, { zoom, target });
    const density = Math.max(devicePixelRatio, 2);
    for (const canvas of [this.picture, this.surface]) {
      Object.assign(canvas, {
        width: Math.round(density * width),
        height: Math.round(density * height),
      });
    }
    this.paint(0);
  }

  /** @param {string} command A viewpoint, "in", "out" or "fit" */
  aim(command) {
    if (command in viewpoints) this.camera.look(viewpoints[command][0], viewpoints[command][1]);
    if (command === "in" || command === "out")
      this.camera.magnify(command === "in" ? 1.5 : 1 / 1.5);
    else this.camera.fit();
    this.repaint();
  }

  repaint() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame((time) => {
      this.pending = false;
      this.paint(time);
    });
  }

  /** @param {number} time */
  paint(time) {
    if (this.camera.width === 1) return;
    if (!this.scene) {
      this.scene = buildScene();
      this.painter.load([this.scene.backdrop, this.scene.members, this.scene.diagram]);
      byId("legend").replaceChildren(...this.scene.legend);
      byId("caption").replaceChildren(...captionOf(this.scene));
    }
    const swings = state.view === "mode" && state.moving;
    this.amplitude =
      this.scene.amplitude * (swings ? Math.cos((2 * Math.PI * time) / modePeriod) : 1);
    this.painter.paint(this.camera, this.amplitude);
    this.marks.paint(this.scene, this.amplitude);
    if (swings) this.repaint();
  }

  /** @param {PointerEvent} event */
  drag(event) {
    const last = this.pointers.get(event.pointerId);
    if (!last) return;
    const [x, y] = [event.clientX - last.clientX, event.clientY - last.clientY];
    const other = [...this.pointers.values()].find(
      ({ pointerId }) => pointerId !== event.pointerId,
    );
    this.pointers.set(event.pointerId, event);
    this.dragged += Math.hypot(x, y);
    if (other) {
      const [before, after] = [last, event].map(
        (finger) => Math.hypot(finger.clientX - other.clientX, finger.clientY - other.clientY) + 1,
      );
      this.camera.magnify(after / before);
      this.camera.pan(x / 2, y / 2);
    } else if (content.planar || event.shiftKey || event.buttons > 1) {
      this.camera.pan(x, y);
    } else {
      this.camera.look(this.camera.turn - x / 150, this.camera.tilt + y / 150);
    }
    this.repaint();
  }

  listen() {
    const { surface, pointers } = this;
    surface.addEventListener("pointerdown", (event) => {
      surface.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, event);
      this.dragged = 0;
    });
    surface.addEventListener("pointermove", (event) => this.drag(event));
    surface.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
    surface.addEventListener("click", ({ offsetX, offsetY }) => {
      if (this.dragged > 4 || !this.scene) return;
      update({ picked: this.scene.members.pick(offsetX, offsetY, this.camera, this.amplitude) });
    });
    surface.addEventListener("contextmenu", (event) => event.preventDefault());
    surface.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
        this.camera.magnify(Math.exp(-pixels / 500), event.offsetX, event.offsetY);
        this.repaint();
      },
      { passive: false },
    );

    for (const button of byId("cameras").querySelectorAll("button")) {
      button.hidden = content.planar && button.value in viewpoints;
      button.addEventListener("click", () => this.aim(button.value));
    }
    // Browsers may leave a WebGL canvas out of a print, so it is copied beneath the marks.
    addEventListener("beforeprint", () => {
      this.paint(0);
      this.marks.underlay(this.picture);
    });
    addEventListener("afterprint", () => this.repaint());
    // A browser may take the graphics card away, and give it back if it is asked to.
    this.picture.addEventListener("webglcontextlost", (event) => event.preventDefault());
    this.picture.addEventListener("webglcontextrestored", () => {
      this.painter = painterFor(this.picture);
      this.scene = null;
      this.repaint();
    });
  }
}
