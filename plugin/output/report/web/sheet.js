// The calculation sheet of the picked member, or else of the most used one.

import { basisOf, omissionsOf } from "./basis.js";
import {
  checks,
  checksOf,
  governingOf,
  hasChecks,
  inputsOf,
  isChecked,
  mostUsedOf,
  shareOfBound,
  usedShares,
} from "./checks.js";
import { content, entryOf } from "./content.js";
import { byId, facts, html, table } from "./dom.js";
import { figure, percent } from "./numbers.js";
import { state, watch } from "./state.js";
import {
  dimensionsOf,
  ends,
  isWideBox,
  lengths,
  memberIds,
  nKept,
  nodeIds,
  sectionName,
} from "./structure.js";
import { equations, typeset } from "./symbols.js";
import { checkBar, utilizationText, verdictFor } from "./verdicts.js";

/** @typedef {import("./checks.js").Check} Check */

const clauseHeadings = [
  "Clause",
  "Combination",
  "Place",
  "#Demand",
  "#Capacity",
  "#Utilization",
  "Verdict",
];

/**
 * @param {number} m
 * @param {Check|undefined} governing
 */
function sheetHeading(m, governing) {
  const remark = governing ? `${utilizationText(governing)} in ${governing.clause} ` : "";
  return html(
    "div",
    "heading",
    html("div", "", html("p", "note", content.title), html("h2", "", `Member ${memberIds[m]}`)),
    html("p", "outcome", remark, verdictFor(m < nKept ? usedShares[m] : -1)),
  );
}

/** @param {number} m */
function memberFacts(m) {
  const { families, groups, materials } = content.members;
  const [from, to] = [0, 1].map((end) => nodeIds[ends[2 * m + end]]);
  const { element, shape } = entryOf(families, m);
  const size = [shape, dimensionsOf(m)].filter(Boolean).join(", ");
  return facts({
    Member: `${element} from node ${from} to ${to}, length ${figure(lengths[m], 5)}`,
    Group: entryOf(groups, m),
    Section: html("span", "", html("b", "", sectionName(m)), size && ` (${size})`),
    Material: entryOf(materials, m).name,
  });
}

/** @param {number} m */
function inputParts(m) {
  return [
    html("h3", "", "Inputs"),
    html("div", "inputs", ...equations(inputsOf(m))),
    html(
      "p",
      "note",
      ...typeset(
        "z is the strong axis: Eurocode's y-y, and AISC's x-x. S is an elastic modulus and Z a " +
          "plastic one. L is the span's length, Ly and Lz are buckling lengths, and Lb is the " +
          "length between lateral restraints. P and T are the span's greatest compression and " +
          "tension. x runs from the member's first node, and lean is the sway imperfection.",
      ),
    ),
    isWideBox(m)
      ? html(
          "p",
          "warn",
          "This box is wider than it is deep, so it is checked with its axes exchanged: " +
            "z in the clauses is y in the inputs and in the model, and the reverse.",
        )
      : "",
  ];
}

/**
 * Says why a utilization is not the demand over the capacity, where it is not.
 * @param {Check} check
 */
function ratioRemark({ demand, capacity, utilization }) {
  if (!(capacity > 0)) return "No capacity is left.";
  const ratio = demand / capacity;
  if (Math.abs(utilization - ratio) < 5e-4 * Math.max(1, ratio)) return "";
  const cause =
    utilization > ratio
      ? "it is raised, as the section is close to the next class"
      : "it is scaled to the limit's bound";
  return `Demand over capacity is ${percent(ratio)}; ${cause}.`;
}

/**
 * Each clause has a body of its own, with its figures in one row and its working in the next.
 * @param {Check[]} own
 * @param {Check|undefined} governing
 */
function clauseTable(own, governing) {
  const rows = own.map((check) => ({
    cells: [
      html("b", "", check.clause, check === governing ? html("span", "tag", " governs") : ""),
      check.combination,
      check.x === null ? "span" : `x\u00a0=\u00a0${figure(check.x)}`,
      figure(check.demand, 5),
      figure(check.capacity, 5),
      checkBar(check),
      verdictFor(shareOfBound(check)),
    ],
  }));
  const clauses = /** @type {HTMLTableElement} */ (table(clauseHeadings, rows));
  const [body] = clauses.tBodies;
  const bodies = [...body.rows].map((figures, i) => {
    const check = own[i];
    const working = html(
      "td",
      "working",
      html("span", "formula", ...typeset(check.formula)),
      " ",
      html("span", "terms", ...equations(check.terms)),
      html("span", "warn", ratioRemark(check)),
    );
    working.setAttribute("colspan", String(clauseHeadings.length));
    return html("tbody", check === governing ? "governing" : "", figures, html("tr", "", working));
  });
  body.replaceWith(...bodies);
  return clauses;
}

/**
 * @param {number} m
 * @param {Check[]} own
 * @param {Check|undefined} governing
 */
function calculationParts(m, own, governing) {
  if (m >= nKept) return [html("p", "omissions", "This member was pruned from the design.")];
  if (!isChecked(m))
    return [memberFacts(m), html("p", "omissions", "No design code checks this member.")];
  if (!governing) {
    const idle = html("p", "omissions", "This member has no force in the combinations checked.");
    return [memberFacts(m), ...inputParts(m), idle, omissionsOf(checks.limits)];
  }
  const limits = [...new Set(own.map(({ limit }) => limit))];
  return [
    memberFacts(m),
    ...inputParts(m),
    ...limits.flatMap((limit) => {
      const under = own.filter((check) => check.limit === limit);
      const cited = [...new Set(under.map(({ combination }) => combination))];
      return [html("h3", "", "Checks"), basisOf(limit, cited), clauseTable(under, governing)];
    }),
    html(
      "p",
      "note",
      checks.complete
        ? "Each clause is at its worst combination and place. One with no demand is left out."
        : "The report has room for the governing clause only; checks.csv has all the others.",
    ),
    own.some(({ terms }) => terms.some(([name]) => name === "ratio"))
      ? html(
          "p",
          "note",
          "Where a clause has a ratio, that is its formula's value. Its utilization is the " +
            "factor by which all forces must be divided to just meet it, and its capacity is " +
            "the demand then.",
        )
      : "",
    omissionsOf(limits),
  ];
}

/** @param {number} m */
function sheetOf(m) {
  const own = checksOf(m);
  const governing = governingOf(own);
  const origin = `Gusset ${content.gusset}, from ${content.source}`;
  return [
    sheetHeading(m, governing),
    ...calculationParts(m, own, governing),
    html("p", "note", `Made by ${origin}. All values are in the units of the model.`),
  ];
}

export function setUpSheet() {
  if (!hasChecks) return;
  const mostUsed = mostUsedOf([...usedShares.keys()]);
  byId("sheet").hidden = false;
  watch(["picked"], () => {
    byId("unpicked").hidden = state.picked >= 0;
    byId("calculation").replaceChildren(...sheetOf(state.picked >= 0 ? state.picked : mostUsed));
  });
  byId("to-picture").addEventListener("click", () =>
    byId("viewer").scrollIntoView({ behavior: "smooth", block: "nearest" }),
  );
  byId("print-sheet").addEventListener("click", () => {
    document.body.classList.add("sheet-alone");
    print();
  });
  addEventListener("afterprint", () => document.body.classList.remove("sheet-alone"));
}
