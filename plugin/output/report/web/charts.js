// The objective and the violation, cycle by cycle.

import { content, tolerance } from "./content.js";
import { byId, html, svg } from "./dom.js";
import { figure, rangeOf, roundStep } from "./numbers.js";
import { finalFrame, state, watch } from "./state.js";
import { goToFrame } from "./timeline.js";

/**
 * @typedef {{cycle: number, value: number, met: boolean, run: string}} Point
 * @typedef {{value: number, text: string}} Tick
 */

const plot = { width: 600, height: 220, left: 72, right: 586, top: 22, bottom: 194 };

/**
 * Round values that span a range.
 * @param {number} low
 * @param {number} high
 */
function ticksOver(low, high, leastStep = 0) {
  const step = Math.max(roundStep(Math.max(high - low, 1e-4 * Math.abs(high)) / 5 || 1), leastStep);
  const first = Math.floor(low / step);
  const n = Math.max(Math.ceil(high / step) - first, 1);
  return Array.from({ length: n + 1 }, (_, i) => (first + i) * step);
}

/**
 * @param {Point[]} points
 * @param {Tick[]} ticks
 * @param {string} title
 * @param {number} final The value of the final design
 */
function chart(points, ticks, title, final) {
  const { width, height, left, right, top, bottom } = plot;
  const last = Math.max(points[points.length - 1].cycle, 1);
  const [low, high] = rangeOf(ticks.map(({ value }) => value));
  /** @param {number} cycle */
  const x = (cycle) => left + ((right - left) * cycle) / last;
  /** @param {number} value */
  const y = (value) => bottom - ((bottom - top) * (value - low)) / (high - low);

  const runs = [...new Set(points.map(({ run }) => run))].map((name) =>
    points.filter(({ run }) => run === name),
  );
  /** @param {Point[]} run */
  const curve = (run) =>
    svg("polyline", {
      class: "curve",
      points: run.map(({ cycle, value }) => `${x(cycle)},${y(value)}`).join(" "),
    });
  /** @type {(run: Point[], i: number) => SVGElement[]} */
  const band = (run, i) => {
    const [from, to] = [x(run[0].cycle - 0.5), x(run[run.length - 1].cycle + 0.5)];
    return [
      svg("rect", {
        class: i % 2 ? "odd" : "even",
        x: from,
        y: top,
        width: to - from,
        height: bottom - top,
      }),
      svg(
        "text",
        { x: (from + to) / 2, y: top - 8, "text-anchor": "middle" },
        to - from > 46 ? run[0].run : "",
      ),
    ];
  };

  const cursor = svg("line", { class: "cursor", y1: top, y2: bottom });
  const picture = svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title },
    ...(runs.length > 1 ? runs.flatMap(band) : []),
    ...ticks.flatMap(({ value, text }) => [
      svg("line", { class: "grid", x1: left, x2: right, y1: y(value), y2: y(value) }),
      svg("text", { x: left - 8, y: y(value) + 4, "text-anchor": "end" }, text),
    ]),
    ...ticksOver(0, last, 1)
      .filter((cycle) => cycle <= last)
      .map((cycle) =>
        svg("text", { x: x(cycle), y: bottom + 19, "text-anchor": "middle" }, String(cycle)),
      ),
    cursor,
    svg("line", { class: "final", x1: left, x2: right, y1: y(final), y2: y(final) }),
    ...runs.map(curve),
    ...(points.length > 100 ? [] : points).map(({ cycle, value, met }) =>
      svg("circle", { class: met ? "met" : "unmet", cx: x(cycle), cy: y(value), r: 2.8 }),
    ),
  );

  watch(["frame"], () => {
    const at = state.frame === finalFrame ? -10 : x(content.frames[state.frame].cycle);
    for (const end of ["x1", "x2"]) cursor.setAttribute(end, String(at));
  });
  picture.addEventListener("click", ({ clientX }) => {
    const box = picture.getBoundingClientRect();
    const gaps = content.frames.map(({ cycle }) =>
      Math.abs(x(cycle) - ((clientX - box.left) * width) / box.width),
    );
    goToFrame(gaps.indexOf(Math.min(...gaps)));
  });
  return picture;
}

export function showCharts() {
  const { sizing } = content;
  const cycles = sizing ? sizing.cycles : [];
  const hasStarts = cycles.some((row) => row[4] > 1);
  const analysed = cycles.flatMap(([cycle, objective, violation, stage, start]) =>
    objective === null || violation === null
      ? []
      : [
          {
            cycle,
            objective,
            violation,
            met: violation <= tolerance,
            run: hasStarts && stage === "sizing" ? `start ${start}` : stage,
          },
        ],
  );
  byId("charts").hidden = analysed.length === 0;
  if (!sizing || analysed.length === 0) return;

  const title = `${sizing.objective_name} by cycle`;
  const [least, greatest] = rangeOf(analysed.map(({ objective }) => objective));
  byId("objective-heading").textContent = title;
  byId("objective-chart").append(
    chart(
      analysed.map((row) => ({ ...row, value: row.objective })),
      ticksOver(least, greatest).map((value) => ({ value, text: figure(value, 5) })),
      title,
      sizing.objective,
    ),
    html(
      "p",
      "note",
      "The dashed line is the final design.",
      analysed.length > 100 ? "" : " Filled points meet every limit.",
    ),
  );

  const floor = -6;
  const powers = analysed.map((row) => ({
    ...row,
    value: row.met ? floor : Math.log10(row.violation),
  }));
  const highest = Math.max(rangeOf(powers.map(({ value }) => value))[1], -2);
  const step = highest > 1 ? 2 * Math.ceil((highest - floor) / 14) : 1;
  const ticks = Array.from(
    { length: Math.ceil((highest - floor) / step) + 1 },
    (_, i) => floor + i * step,
  ).map((value) => ({ value, text: value === floor ? "met" : `${figure(100 * 10 ** value)}%` }));
  byId("violation-chart").append(
    chart(powers, ticks, "Largest violation by cycle", floor),
    html("p", "note", "How far the worst value lies beyond its bound, on a logarithmic scale."),
  );
}
