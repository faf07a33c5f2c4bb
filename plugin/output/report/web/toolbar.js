// The choices above the picture. Each is shown only where it has an effect.

import { content, forceTitles } from "./content.js";
import { byId } from "./dom.js";
import { modeName } from "./scene.js";
import { actingForces, hasUtilizations, state, update, watch } from "./state.js";
import { hasBeams } from "./structure.js";

/** @param {string} id */
const control = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @param {"colour"|"case"|"force"|"mode"} key
 * @param {[value: string|number, text: string][]} options
 */
function bindSelect(key, options) {
  const select = control(key);
  for (const [value, text] of options) select.append(new Option(text, String(value)));
  select.addEventListener("change", () =>
    update({ [key]: key === "colour" ? select.value : Number(select.value) }),
  );
  watch([key], () => {
    select.value = String(state[key]);
  });
}

function bindViews() {
  /** @type {Record<string, boolean>} */
  const offered = {
    design: true,
    deformed: content.cases.some(({ motion }) => motion.largest > 0),
    diagram: hasBeams && actingForces.length > 0,
    mode: content.modes.length > 0,
  };
  let designColour = state.colour;
  for (const button of byId("views").querySelectorAll("button")) {
    const view = button.value;
    button.hidden = !offered[view];
    button.addEventListener("click", () => {
      if (state.view === "design") designColour = state.colour;
      update({ view, colour: view === "design" ? designColour : "displacement" });
    });
    watch(["view"], () => button.setAttribute("aria-pressed", String(state.view === view)));
  }
}

function showRelevantControls() {
  const { view, colour } = state;
  const relevant = {
    colour: view !== "diagram",
    case: content.cases.length > 1 && (view !== "mode" || colour === "force"),
    force: actingForces.length > 1 && (view === "diagram" || colour === "force"),
    mode: view === "mode",
    gain: view !== "design",
    moving: view === "mode",
    loads: view === "design" && content.cases.length > 0,
  };
  for (const [id, shown] of Object.entries(relevant)) {
    /** @type {HTMLElement} */ (byId(id).parentElement).hidden = !shown;
  }
}

export function setUpToolbar() {
  /** @type {[string, string][]} */
  const colours = [["size", "Size"]];
  if (hasUtilizations) colours.push(["utilization", "Utilization"], ["limit", "Nearest limit"]);
  if (actingForces.length > 0) colours.push(["force", "Force"]);
  colours.push(["displacement", "Displacement"]);

  bindViews();
  bindSelect("colour", colours);
  bindSelect(
    "case",
    content.cases.map(({ index }, i) => [i, content.case_names[index]]),
  );
  bindSelect(
    "force",
    actingForces.map((q) => [q, forceTitles[q]]),
  );
  bindSelect(
    "mode",
    content.modes.filter(({ motion }) => motion).map((mode, i) => [i, modeName(mode)]),
  );
  control("gain").addEventListener("input", () =>
    update({ gain: 10 ** control("gain").valueAsNumber }),
  );
  for (const key of /** @type {const} */ (["moving", "loads", "supports"])) {
    control(key).checked = state[key];
    control(key).addEventListener("change", () => update({ [key]: control(key).checked }));
  }
  watch(["view", "colour"], showRelevantControls);
}
