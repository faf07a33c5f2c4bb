// Straight pieces of members and diagrams, laid out as the graphics card takes them.

import { clamp } from "./numbers.js";
import { meanLength } from "./structure.js";

/** @typedef {import("./camera.js").Camera} View */

/** The numbers of a stroke: two ends, their translations, the width and the colour. */
export const strokeSize = 16;
const still = [0, 0, 0];

export class Strokes {
  /** @param {number} capacity */
  constructor(capacity) {
    this.count = 0;
    this.values = new Float32Array(capacity * strokeSize);
    this.members = new Uint32Array(capacity);
  }

  /**
   * @param {number} member
   * @param {number[]} from
   * @param {number[]} to
   * @param {number} width A share of the widest member's; 0 for a hairline
   * @param {number[]} colour
   */
  add(member, from, to, width, colour, fromMoves = still, toMoves = still) {
    const at = this.count * strokeSize;
    for (let i = 0; i < 3; ++i) {
      this.values[at + i] = from[i];
      this.values[at + 3 + i] = to[i];
      this.values[at + 6 + i] = fromMoves[i];
      this.values[at + 9 + i] = toMoves[i];
      this.values[at + 13 + i] = colour[i];
    }
    this.values[at + 12] = width;
    this.members[this.count++] = member;
  }

  /**
   * Stroke i on the screen.
   * @param {number} i
   * @param {View} camera
   * @param {number} amplitude The factor on translations
   */
  seen(i, camera, amplitude) {
    const values = this.values;
    const at = i * strokeSize;
    /** @param {number} k */
    const end = (k) =>
      camera.project([
        values[k] + amplitude * values[k + 6],
        values[k + 1] + amplitude * values[k + 7],
        values[k + 2] + amplitude * values[k + 8],
      ]);
    const { widest, thinnest } = widthsIn(camera);
    return { from: end(at), to: end(at + 3), width: Math.max(widest * values[at + 12], thinnest) };
  }

  /** @param {number} i */
  colour(i) {
    return [...this.values.subarray(i * strokeSize + 13, (i + 1) * strokeSize)];
  }

  /**
   * The member that is seen at a pixel, or else the nearest one within reach, or -1.
   * @param {number} x
   * @param {number} y
   * @param {View} camera
   * @param {number} amplitude
   */
  pick(x, y, camera, amplitude) {
    let best = { member: -1, gap: 8, near: -Infinity };
    for (let i = 0; i < this.count; ++i) {
      const { from, to, width } = this.seen(i, camera, amplitude);
      const dx = to[0] - from[0];
      const dy = to[1] - from[1];
      const t = clamp(((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy) || 0, 0, 1);
      const gap = Math.max(Math.hypot(from[0] + t * dx - x, from[1] + t * dy - y) - width / 2, 0);
      const near = from[2] + t * (to[2] - from[2]);
      if (gap < best.gap || (gap === best.gap && near >= best.near)) {
        best = { member: this.members[i], gap, near };
      }
    }
    return best.member;
  }
}

/**
 * In pixels. Members grow with the zoom, but never hide the gaps between them.
 * @param {View} camera
 */
export function widthsIn(camera) {
  const natural = (meanLength * camera.scale) / 8;
  const widest = Math.min(natural + 1.5, 14 * Math.sqrt(camera.zoom), 30);
  return { widest, thinnest: clamp(natural / 4, 0.5, 1.5) };
}
