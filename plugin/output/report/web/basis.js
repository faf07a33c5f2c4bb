// What the checks rest on and what they leave out, for the schedule and for each sheet.

import { checks } from "./checks.js";
import { content } from "./content.js";
import { facts, html } from "./dom.js";
import { figure, percent } from "./numbers.js";
import { norm } from "./structure.js";
import { equations } from "./symbols.js";

/** @typedef {import("./content.js").CodeLimit} CodeLimit */

/** @param {import("./content.js").Imperfection} imperfection */
function describeImperfection({ case: name, sway, stiffness }) {
  const size = norm(sway);
  const axes = [0, 1, 2].filter((axis) => Math.abs(sway[axis]) > 1e-9 * size);
  const direction =
    axes.length === 1
      ? (sway[axes[0]] > 0 ? "+" : "−") + "xyz"[axes[0]]
      : `(${sway.map((part) => figure(part / size, 3)).join(", ")})`;
  const lean = size > 0 ? `sway 1/${figure(1 / size)} along ${direction}` : "no sway";
  return `${name}: ${lean}${stiffness === 1 ? "" : `, stiffness × ${figure(stiffness)}`}`;
}

/** @param {string[]} combinations */
function describeImperfections(combinations) {
  const given = checks.imperfections.filter(({ case: name }) => combinations.includes(name));
  if (given.length === 0) return "none applied";
  const rest = given.length < combinations.length ? ["none in the other combinations"] : [];
  return [...given.map(describeImperfection), ...rest].join("; ");
}

/**
 * @param {Record<string, number[]>} stability
 * @param {string[]} combinations
 */
function describeStability(stability, combinations) {
  const kinds = Object.entries(stability);
  if (kinds.length === 1) return kinds[0][0];
  const described = kinds.map(([text, cases]) => {
    const names = cases.map((index) => content.case_names[index]);
    const named = names.filter((name) => combinations.includes(name));
    return named.length > 0 ? `${named.join(", ")}: ${text}` : "";
  });
  return described.filter(Boolean).join("; ");
}

/**
 * @param {CodeLimit} limit
 * @param {string[]} [cited] The combinations that a sheet cites; it names no others if many
 */
export function basisOf(limit, cited) {
  const all = [...new Set(limit.cases)].map((index) => content.case_names[index]);
  const named = cited && cited.length > 0 && all.length > 8 ? cited : all;
  const rest = named.length < all.length ? ` and ${all.length - named.length} more` : "";
  const bound = `utilization at most ${percent(limit.bound)}`;
  const imperfections = describeImperfections(named);
  /** @type {Record<string, string>} */
  const analysis = limit.stability
    ? { Analysis: describeStability(limit.stability, named) }
    : {
        Analysis: content.second_order ? "second order" : "first order",
        Imperfections: rest ? `of those named, ${imperfections}` : imperfections,
      };
  const basis = facts({
    Code: html("span", "", html("b", "", limit.title), `, limit “${limit.name}”: ${bound}`),
    Factors: html("span", "", ...equations(limit.factors)),
    Combinations: named.join(", ") + rest,
    ...analysis,
  });
  basis.classList.add("basis");
  return basis;
}

/** @param {CodeLimit[]} limits */
export function omissionsOf(limits) {
  const omitted = [...new Set(limits.flatMap(({ unchecked }) => unchecked))];
  return html("p", "omissions", html("b", "", "Not checked: "), `${omitted.join("; ")}.`);
}
