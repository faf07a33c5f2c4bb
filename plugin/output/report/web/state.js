// What the reader has chosen to see. Every part of the page follows it.

import { content, leadingCase, unpack } from "./content.js";
import { meanLength, nKept } from "./structure.js";

export const finalFrame = content.frames.length;
export const hasUtilizations = unpack(content.members.limits).some((limit) => limit > 0);

/** The internal forces that some case has. */
export const actingForces = [0, 1, 2, 3, 4, 5].filter((q) =>
  content.cases.some((loading) => loading.forces[q]),
);

function firstColour() {
  if (content.sizing) return "size";
  if (hasUtilizations) return "utilization";
  return actingForces.length > 0 ? "force" : "size";
}

/** The greater moment, unless the structure works as a truss. */
function firstForce() {
  const [axial, my, mz] = [0, 4, 5].map((q) => {
    let sum = 0;
    for (const { forces } of content.cases) {
      const force = forces[q];
      for (const peak of force ? unpack(force.peaks) : []) sum += Math.abs(peak);
    }
    return sum;
  });
  if (my + mz > (axial * meanLength) / 1000) return my > mz ? 4 : 5;
  return actingForces[0] || 0;
}

export const state = {
  /** "design", "deformed", "diagram" or "mode" */
  view: "design",
  /** A key of `colourings` */
  colour: firstColour(),
  frame: finalFrame,
  /** An index in `content.cases` */
  case: content.cases.indexOf(leadingCase),
  force: firstForce(),
  mode: 0,
  /** The factor on the natural scale of shapes and diagrams */
  gain: 1,
  moving: !matchMedia("(prefers-reduced-motion: reduce)").matches,
  loads: nKept <= 5000,
  supports: true,
  /** A member, or -1 */
  picked: -1,
  /** The members that a row of a table stands for */
  spotlight: /** @type {{label: string, row: HTMLElement, has: (m: number) => boolean}|null} */ (
    null
  ),
};

/** @typedef {keyof typeof state} Key */

/** @type {{keys: Key[], react: () => void}[]} */
const watchers = [];

/**
 * Calls `react` now, and whenever one of the keys changes.
 * @param {Key[]} keys
 * @param {() => void} react
 */
export function watch(keys, react) {
  watchers.push({ keys, react });
  react();
}

/**
 * Earlier cycles have only their sizes: going to one shows those, and asking for anything else
 * returns to the final design.
 * @param {Partial<typeof state>} changes
 */
export function update(changes) {
  const before = { ...state };
  Object.assign(state, changes);
  if (changes.frame !== undefined && state.frame !== finalFrame) {
    Object.assign(state, { view: "design", colour: "size" });
  } else if (state.view !== "design" || state.colour !== "size") {
    state.frame = finalFrame;
  }
  for (const { keys, react } of watchers) {
    if (keys.some((key) => state[key] !== before[key])) react();
  }
}

/** @returns {import("./content.js").Case|undefined} */
export function shownCase() {
  return content.cases[state.case];
}

export function shownForce() {
  const loading = shownCase();
  return (loading && loading.forces[state.force]) || null;
}

/** The mode in view, or else the displacements of the case. */
export function shownMotion() {
  const source = state.view === "mode" ? content.modes[state.mode] : shownCase();
  return source ? source.motion : null;
}
