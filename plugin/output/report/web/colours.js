// The ways to colour members, each with its legend.

import { content, forceTitles, unpack } from "./content.js";
import { html } from "./dom.js";
import { clamp, figure, percent, rangeOf } from "./numbers.js";
import { finalFrame, shownForce, shownMotion, state } from "./state.js";
import { areasOf, finalAreas, forceAt, norm, translationAt } from "./structure.js";
import { drawingStyle } from "./style.js";

/**
 * @typedef {number[]} Colour Red, green and blue, up to 255
 * @typedef {{at: (member: number, station: number) => Colour, legend: HTMLElement[]}} Colouring
 */

export const neutral = [168, 178, 190];
export const positiveColour = [200, 62, 48];
export const negativeColour = [38, 104, 184];
const overloaded = [200, 20, 120];
const sizeStops = drawingStyle.sizeColours;
const useStops = [
  [150, 180, 214],
  [96, 184, 176],
  [176, 204, 96],
  [244, 186, 58],
  [224, 104, 28],
];
const signedStops = [
  negativeColour,
  [126, 168, 214],
  [206, 208, 212],
  [232, 150, 122],
  positiveColour,
];
const limitColours = [
  [44, 110, 190],
  [232, 134, 36],
  [46, 158, 116],
  [196, 72, 120],
  [130, 96, 190],
  [150, 110, 70],
  [70, 186, 214],
  [190, 180, 40],
];

/** @type {(colour: Colour, opacity?: number) => string} */
export const css = (colour, opacity = 1) => `rgba(${colour.join()},${opacity})`;

/**
 * @param {Colour[]} stops
 * @returns {(share: number) => Colour}
 */
function ramp(stops) {
  const steps = Array.from({ length: 256 }, (_, k) => {
    const at = (k / 255) * (stops.length - 1);
    const i = Math.min(Math.floor(at), stops.length - 2);
    return stops[i].map((value, c) => Math.round(value + (at - i) * (stops[i + 1][c] - value)));
  });
  return (share) => steps[Math.round(255 * clamp(share || 0, 0, 1))];
}

/**
 * @param {string} title
 * @param {Colour[]} stops
 * @param {(share: number) => string} label
 */
function rampLegend(title, stops, label) {
  const band = html("div", "band");
  band.style.background = `linear-gradient(to right, ${stops.map((stop) => css(stop)).join()})`;
  const ticks = [0, 0.25, 0.5, 0.75, 1].map((share) => html("span", "", label(share)));
  return [html("b", "", title), html("div", "ramp", band, html("div", "ticks", ...ticks))];
}

/**
 * @param {Colour} colour
 * @param {string} text
 */
export function swatch(colour, text) {
  const patch = html("span", "swatch");
  patch.style.background = css(colour);
  return html("span", "", patch, text);
}

/**
 * @param {Colour} colour
 * @param {string} text
 * @returns {Colouring}
 */
function uniformly(colour, text) {
  return { at: () => colour, legend: [swatch(colour, text)] };
}

/** All cycles share the scale of the final design, or of the first if the final one is uniform. */
export const areaRange = (() => {
  const [low, high] = rangeOf(finalAreas);
  if (high > 1.001 * low) return [low, high];
  const [firstLow, firstHigh] = rangeOf(areasOf(0));
  return [Math.min(low, firstLow), Math.max(high, firstHigh)];
})();

/** @returns {Colouring} */
function bySize() {
  const [low, high] = areaRange;
  const areas = areasOf(state.frame);
  const colourAt = ramp(sizeStops);
  if (high <= low * 1.000001) {
    return uniformly(
      colourAt(0.6),
      state.frame === finalFrame ? `Area ${figure(high)}` : "Members",
    );
  }
  // Colours are even in the root of the area, as widths are.
  const [thin, thick] = areaRange.map(Math.sqrt);
  const [least, greatest] = rangeOf(areas.filter((area) => area > 0));
  /** @param {number} share */
  const label = (share) =>
    (share === 0 && least < 0.999 * low ? "≤ " : "") +
    (share === 1 && greatest > 1.001 * high ? "≥ " : "") +
    figure((thin + share * (thick - thin)) ** 2, 3);
  return {
    at: (m) => colourAt((Math.sqrt(areas[m]) - thin) / (thick - thin)),
    legend: rampLegend("Area", sizeStops, label),
  };
}

/** @returns {Colouring} */
function byUtilization() {
  const used = unpack(content.members.utilizations);
  const limits = unpack(content.members.limits);
  const colourAt = ramp(useStops);
  /** @param {number} utilization */
  const exceeds = (utilization) => utilization > 1 + 1e-5;
  const legend = rampLegend("Utilization", useStops, (share) => percent(share, 0));
  if (used.some(exceeds)) legend.push(swatch(overloaded, "Over the limit"));
  if (limits.includes(0)) legend.push(swatch(neutral, "No limit"));
  return {
    at: (m) => (limits[m] === 0 ? neutral : exceeds(used[m]) ? overloaded : colourAt(used[m])),
    legend,
  };
}

/** @returns {Colouring} */
function byLimit() {
  const limits = unpack(content.members.limits);
  const named = [...new Set(limits)]
    .filter((limit) => limit > 0)
    .sort((a, b) => a - b)
    .slice(0, limitColours.length);
  const legend = named.map((limit, i) => swatch(limitColours[i], content.limits[limit - 1].name));
  if (limits.some((limit) => !named.includes(limit))) legend.push(swatch(neutral, "Other or none"));
  return {
    at: (m) => limitColours[named.indexOf(limits[m])] || neutral,
    legend: [html("b", "", "Nearest limit"), ...legend],
  };
}

/** @param {import("./content.js").Force} force */
export function largestForce(force) {
  const [low, high] = rangeOf(unpack(force.peaks));
  return Math.max(-low, high);
}

/** @returns {Colouring} */
function byForce() {
  const force = shownForce();
  const title = forceTitles[state.force];
  if (!force) return uniformly(neutral, `${title} is zero in this case`);
  const largest = largestForce(force);
  const colourAt = ramp(signedStops);
  const legend = rampLegend(title, signedStops, (share) => figure((2 * share - 1) * largest, 3));
  if (state.force === 0) legend.push(html("span", "", "Tension is positive"));
  return {
    at: (m, s) => colourAt(0.5 + (forceAt(force, m, s) + forceAt(force, m, s + 1)) / (4 * largest)),
    legend,
  };
}

/** @returns {Colouring} */
function byDisplacement() {
  const motion = shownMotion();
  if (!motion || motion.largest === 0) return uniformly(neutral, "Nothing moves");
  const colourAt = ramp(useStops);
  /** @type {(m: number, station: number) => number} */
  const share = (m, station) => norm(translationAt(motion, m, station)) / motion.largest;
  return {
    at: (m, s) => colourAt((share(m, s) + share(m, s + 1)) / 2),
    legend:
      state.view === "mode"
        ? rampLegend("Amplitude", useStops, (part) => percent(part, 0))
        : rampLegend("Displacement", useStops, (part) => figure(part * motion.largest, 3)),
  };
}

/** @type {Record<string, () => Colouring>} */
export const colourings = {
  size: bySize,
  utilization: byUtilization,
  limit: byLimit,
  force: byForce,
  displacement: byDisplacement,
};
