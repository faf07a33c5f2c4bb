// The heading, the main figures, and the tables of limits and modes.

import { content, tolerance, unpack } from "./content.js";
import { byId, html, table } from "./dom.js";
import { utilizationBar } from "./inspector.js";
import { counted, figure, percent } from "./numbers.js";
import { finalFrame, state, update } from "./state.js";
import { measure, memberIds, nKept } from "./structure.js";

/** @param {string} text */
const capitalized = (text) => text[0].toUpperCase() + text.slice(1);

function verdict() {
  if (content.status === "infeasible") return ["bad", "FAILS: no feasible design was found"];
  if (content.max_violation > tolerance) return ["bad", "Limits are exceeded"];
  return {
    converged: ["good", "Converged: all limits are met"],
    feasible: ["warn", "All limits are met; not converged"],
    interrupted: ["warn", "Interrupted: the best design so far"],
    analysed:
      content.limits.length > 0 ? ["good", "All limits are met"] : ["", "No limits are set"],
  }[content.status];
}

/**
 * What is known of how good the design is.
 * @param {import("./content.js").Sizing} sizing
 */
function quality(sizing) {
  const { objective, lower_bound: bound, continuous_objective: continuous } = sizing;
  const remarks = [];
  if (content.status === "infeasible") return "of the nearest design, which fails";
  if (bound && objective < 2 * bound) {
    const gap = (Math.ceil(1000 * (objective / bound - 1)) / 10).toFixed(1);
    const best = sizing.objective_name === "cost" ? "cheapest" : "lightest";
    remarks.push(`at most ${gap}% above the ${best} possible`);
  }
  if (continuous && continuous < objective)
    remarks.push(`continuous optimum ${figure(continuous, 6)}`);
  return remarks.join("; ") || "of the final design";
}

/** Each has a name, a value and a remark. */
function mainFigures() {
  const { sizing, limits } = content;
  const figures = [];
  if (sizing) {
    const change = sizing.objective / sizing.initial_objective - 1;
    
    const [, , violation] = sizing.cycles[0] || [];
    const start = (violation || 0) > tolerance ? " (infeasible)" : " at the start";
    figures.push(
            [capitalized(sizing.objective_name), figure(sizing.objective, 6), quality(sizing)],
      [
        "Change",
        (change > 0 ? "+" : "") + percent(change),
        `from ${figure(sizing.initial_objective, 6)}${start}`,
      ],
      ["Analyses", figure(sizing.n_analyses, 9), counted(sizing.n_variables, "variable")],
    );
  } else {
    figures.push([measure, figure(content.mass || content.volume, 6), "of the members"]);
  }
  const nPruned = memberIds.length - nKept;
  figures.push([
    "Members",
    figure(nKept, 9),
    nPruned > 0 ? `${figure(nPruned, 9)} more were pruned` : counted(content.nodes.n_kept, "node"),
  ]);
  if (!sizing && content.cases.length > 0) {
    const isWhole = content.cases.length === content.case_names.length;
    const worst = content.cases.reduce((a, b) => (b.motion.largest > a.motion.largest ? b : a));
    figures.push([
      "Displacement",
      figure(worst.motion.largest),
      `the largest${isWhole ? "" : " drawn"}, in case ${content.case_names[worst.index]}`,
    ]);
  }
  if (limits.length > 0) {
    const worst = limits.reduce((a, b) => (b.utilization > a.utilization ? b : a));
    figures.push(["Utilization", percent(worst.utilization), `of limit ${worst.name}`]);
  }
  return figures;
}

export function showHeading() {
  const { title, sizing, doubts, case_names: names, cases } = content;
  document.title = `${title} – Gusset`;
  byId("title").textContent = title;
  byId("kind").textContent = [
    sizing ? "Sizing report" : "Analysis report",
    content.second_order ? "second order" : "first order",
    ...(content.as_given ? ["assumptions as given"] : []),
    counted(names.length, "load case"),
  ].join(" · ");
  [byId("status").className, byId("status").textContent] = verdict();
  byId("figures").append(
    ...mainFigures().map(([name, value, remark]) =>
      html(
        "div",
        "",
        html("dt", "", name),
        html("dd", "figure", value),
        html("dd", "note", remark),
      ),
    ),
  );

  const notes = [...doubts];
  if (cases.length < names.length) {
    notes.push(
      `this page has room to draw ${cases.length} of the ${names.length} load cases; ` +
        "the limits cover all of them, and so do the CSV tables",
    );
  }
  byId("doubts").hidden = notes.length === 0;
  for (const note of notes) byId("doubts").append(html("li", "", `${note}.`));

  const thinned =
    sizing && finalFrame < sizing.cycles.length
      ? `The designs of ${finalFrame} of the ${sizing.cycles.length} cycles are kept here.`
      : "";
  byId("footer").append(
    `Made by Gusset ${content.gusset} from ${content.source}. `,
    "All values are in the units of the model. ",
    thinned,
  );
}

/**
 * What a row of a table does when it is chosen: it fades all members but its own.
 * @param {string} label
 * @param {(m: number) => boolean} has
 * @returns {(row: HTMLElement) => void}
 */
export function spotlightOn(label, has) {
  return (row) => {
    const again = state.spotlight !== null && state.spotlight.row === row;
    update({ spotlight: again ? null : { label, row, has } });
    if (!again) byId("viewer").scrollIntoView({ behavior: "smooth", block: "nearest" });
  };
}

export function showLimits() {
  const { sizing } = content;
  const governing = unpack(content.members.limits);
  const governed = new Set(governing);
  /** @param {number} saving */
  const savingCells = (saving) => {
    if (!sizing) return [];
    return [
      saving > 1e-9 * sizing.objective
        ? `${figure(saving, 3)} (${percent(saving / sizing.objective, 2)})`
        : "–",
    ];
  };
  /** @type {(import("./dom.js").Row & {saving: number, utilization: number})[]} */
  const rows = content.limits.map((limit, i) => ({
    ...limit,
    cells: [
      html("b", "", limit.name),
      limit.quantity,
      utilizationBar(limit.utilization),
      figure(limit.value),
      figure(limit.bound),
      figure(limit.n_active, 9),
      ...savingCells(limit.saving),
      limit.place,
    ],
    choose: governed.has(i + 1)
      ? spotlightOn(`members nearest to limit ${limit.name}`, (m) => governing[m] === i + 1)
      : undefined,
  }));
  const bounds = sizing
    ? { "Minimum sizes": sizing.saving_at_minimum, "Maximum sizes": sizing.saving_at_maximum }
    : {};
  for (const [name, saving = 0] of Object.entries(bounds)) {
    if (savingCells(saving)[0] === "–") continue;
    rows.push({
      saving,
      utilization: 1,
      cells: [name, "", "", "", "", "", ...savingCells(saving), ""],
    });
  }
  rows.sort((a, b) => b.saving - a.saving || b.utilization - a.utilization);

  byId("limits").hidden = rows.length === 0;
  const cost = sizing
    ? ` A limit's cost is the ${sizing.objective_name} that a bound 1% looser would save, ` +
      `to first order${sizing.continuous_objective ? " and at the continuous optimum" : ""}.`
    : "";
  byId("limits").append(
    table(
      [
        "Limit",
        "Quantity",
        "#Utilization",
        "#Worst value",
        "#Bound",
        "#Active",
        ...(sizing ? ["#Cost of 1%"] : []),
        "Worst at",
      ],
      rows,
    ),
    html("p", "note", `Active values are within 0.01% of their bound, or beyond it.${cost}`),
  );
}

export function showModes() {
  const rows = content.modes
    .map((mode, i) => {
      const vibrates = mode.case === null;
      return {
        order: mode.case === null ? -1 : mode.case,
        cells: [
          `${vibrates ? "Vibration" : "Buckling"} ${mode.number}`,
          mode.case === null ? "" : content.case_names[mode.case],
          ...(vibrates
            ? [figure(mode.value, 5), figure(1 / mode.value, 5), ""]
            : ["", "", figure(mode.value, 5)]),
        ],
        choose: mode.motion
          ? () => {
              update({ view: "mode", mode: i, colour: "displacement" });
              byId("viewer").scrollIntoView({ behavior: "smooth", block: "nearest" });
            }
          : undefined,
      };
    })
    .sort((a, b) => a.order - b.order);
  const nDrawn = content.modes.filter(({ motion }) => motion).length;
  byId("modes").hidden = rows.length === 0;
  byId("modes").append(
    table(["Mode", "Case", "#Frequency", "#Period", "#Load factor"], rows),
    html(
      "p",
      "note",
      "Frequencies are in cycles per unit of time.",
      nDrawn < rows.length ? ` This page has room for the shapes of the lowest ${nDrawn}.` : "",
    ),
  );
}

export function showSpectra() {
  const rows = (content.building ? content.building.spectra : []).map((row) => ({
    cells: [
      row.case,
      row.spectrum,
      row.direction.map((part) => figure(part)).join(", "),
      percent(row.mass_share),
      figure(row.base_shear),
    ],
  }));
  byId("spectra").hidden = rows.length === 0;
  byId("spectra").append(
    table(["Case", "Spectrum", "Direction", "#Mass in the modes", "#Base shear"], rows),
    html("p", "note", "A case that ends in + or - has the peaks of its spectra with that sign."),
  );
}
