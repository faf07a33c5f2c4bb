// The results that the page holds. plugin/output/report/content.cc writes them.

/**
 * @typedef {{type: "u8"|"u16"|"u32"|"i16"|"f32", data: string, scale?: number}} Packed
 * @typedef {Uint8Array|Uint16Array|Uint32Array|Int16Array|Float32Array} Numbers
 * @typedef {{translations: Packed, largest: number}} Motion
 * @typedef {{peaks: Packed, shares: Packed}} Force
 * @typedef {{count: number, rows: Packed}} Arrows
 * @typedef {{forces: Arrows, moments: Arrows, lines: Arrows, self_weight: boolean,
 *   n_strained: number, supports_move: boolean}} Loads
 * @typedef {{index: number, motion: Motion, forces: (Force|null)[], loads: Loads}} Case
 * @typedef {{number: number, case: number|null, value: number, motion: Motion|null}} Mode
 * @typedef {{cycle: number, least: number, ratio: number, levels: Packed,
 *   positions?: Packed}} Frame
 * @typedef {{name: string, quantity: string, value: number|null, bound: number,
 *   utilization: number, place: string, n_active: number, saving: number}} Limit
 * @typedef {{name: string, sized: boolean, element: string, shape: string,
 *   dimensions: string[]}} Family
 * @typedef {[cycle: number, objective: number|null, violation: number|null, stage: string,
 *   start: number]} Cycle
 * @typedef {{objective_name: string, objective: number, initial_objective: number,
 *   continuous_objective: number|null, lower_bound?: number|null, n_analyses: number,
 *   n_variables: number, saving_at_minimum: number, saving_at_maximum: number,
 *   cycles: Cycle[]}} Sizing
 */

/**
 * @template T
 * @typedef {{list: T[], index: Packed}} Numbered
 */

/**
 * @typedef {object} Members
 * @property {string} ids
 * @property {Packed} ends
 * @property {Packed} n_stations
 * @property {Packed} fractions
 * @property {Packed} areas
 * @property {Packed} [gross_areas] What they weigh by, if some weigh more than their areas say
 * @property {Packed} dimensions
 * @property {Packed|null} second_moments
 * @property {Packed|null} y_axes
 * @property {Packed} utilizations
 * @property {Packed} limits From 1; 0 for none
 * @property {Packed} cases From 1; 0 for none
 * @property {Numbered<{name: string, density: number}>} materials
 * @property {Numbered<string>} groups
 * @property {Numbered<Family>} families
 */

/**
 * A limit to a design code. `cases` are indices in `case_names`. Unless the assumptions are as
 * given, `stability` has those that are analysed in each way.
 * @typedef {{name: string, title: string, bound: number, factors: [string, number][],
 *   unchecked: string[], cases: number[], stability?: Record<string, number[]>}} CodeLimit
 * @typedef {{case: string, sway: number[], stiffness: number}} Imperfection
 */

/**
 * A member has a row for each clause of each limit, in the combination that is worst.
 * @typedef {object} Checks
 * @property {boolean} complete If not, each member has only its governing row
 * @property {CodeLimit[]} limits
 * @property {Imperfection[]} imperfections
 * @property {{limit: number, clause: string, formula: string, terms: string[]}[]} kinds
 * @property {Packed} checked By member, 0 or 1
 * @property {Packed} n_rows By member
 * @property {Packed} row_kinds By row, an index in `kinds`
 * @property {Packed} row_cases By row, an index in `case_names`
 * @property {Packed} numbers By row: x from the member's first node, or -1 for the whole span;
 *   demand, capacity and utilization; and a value for each of its kind's terms
 * @property {string[]} input_names
 * @property {Packed} inputs By member, a value for each of `input_names`
 */

/**
 * Arrays by member are null if no member has the feature.
 * @typedef {object} Building
 * @property {Packed} links Pairs of nodes
 * @property {{name: string, nodes: Packed}[]} diaphragms
 * @property {{corners: number[], cases: number[]}[]} panels
 * @property {{case: string, spectrum: string, direction: number[], mass_share: number,
 *   base_shear: number}[]} spectra
 * @property {Packed|null} offsets A vector for each end
 * @property {Packed|null} springs About y and z, for each end
 * @property {Packed|null} only 1 for tension, and -1 for compression
 * @property {Packed|null} far_areas Of the second end of a tapered member, and else 0
 */

/**
 * @typedef {object} Content
 * @property {string} gusset
 * @property {string} title
 * @property {string} source
 * @property {"analysed"|"converged"|"feasible"|"interrupted"|"infeasible"} status
 * @property {boolean} planar
 * @property {boolean} second_order
 * @property {boolean} [as_given] Whether nothing was added to what the model says
 * @property {number} mass
 * @property {number} volume
 * @property {number} max_violation
 * @property {string[]} doubts
 * @property {string[]} case_names
 * @property {Limit[]} limits
 * @property {Sizing|null} sizing
 * @property {Checks|null} [checks]
 * @property {{ids: string, positions: Packed, start?: Packed|null, n_kept: number}} nodes
 * @property {Building} [building]
 * @property {Members} members
 * @property {{nodes: Packed, kinds: Packed, in_plane: boolean}} supports
 * @property {Case[]} cases
 * @property {Mode[]} modes
 * @property {Frame[]} frames
 */

import { byId } from "./dom.js";

/** @type {Content} */
export const content = JSON.parse(byId("content").textContent || "");

/** The case that governs most members. It is stored first. */
export const leadingCase = content.cases[0];
content.cases.sort((a, b) => a.index - b.index);

export const forceNames = ["N", "Vy", "Vz", "T", "My", "Mz"];
export const forceTitles = [
  "Axial force N",
  "Shear Vy",
  "Shear Vz",
  "Torque T",
  "Moment My",
  "Moment Mz",
];

/** The relative violation up to which a limit counts as met. */
export const tolerance = 1.1e-6;

const arrayTypes = {
  u8: Uint8Array,
  u16: Uint16Array,
  u32: Uint32Array,
  i16: Int16Array,
  f32: Float32Array,
};

/** @type {WeakMap<Packed, Numbers>} */
const unpacked = new WeakMap();

/** @param {Packed} packed */
export function unpack(packed) {
  let values = unpacked.get(packed);
  if (!values) {
    const text = atob(packed.data);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < bytes.length; ++i) bytes[i] = text.charCodeAt(i);
    values = new arrayTypes[packed.type](bytes.buffer);
    const scale = packed.scale;
    if (scale) values = new Float32Array(values).map((value) => value * scale);
    unpacked.set(packed, values);
  }
  return values;
}

/**
 * @template T
 * @param {Numbered<T>} numbered
 * @param {number} member
 */
export function entryOf(numbered, member) {
  return numbered.list[unpack(numbered.index)[member]];
}
