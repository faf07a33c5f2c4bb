// Steps and plays through the cycles, by slider, buttons and keys.

import { content } from "./content.js";
import { byId, html } from "./dom.js";
import { clamp, figure, percent } from "./numbers.js";
import { finalFrame, state, update, watch } from "./state.js";

let player = 0;

function pause() {
  clearInterval(player);
  player = 0;
  byId("play").textContent = "Play";
}

/** @param {number} frame */
export function goToFrame(frame) {
  pause();
  update({ frame: clamp(frame, 0, finalFrame) });
}

function playOrPause() {
  if (player) {
    pause();
    return;
  }
  if (state.frame === finalFrame) update({ frame: 0 });
  byId("play").textContent = "Pause";
  player = setInterval(
    () => {
      if (state.frame < finalFrame) update({ frame: state.frame + 1 });
      if (state.frame === finalFrame) pause();
    },
    clamp(8000 / finalFrame, 60, 400),
  );
}

/** @param {import("./content.js").Sizing} sizing */
function cycleLabel({ cycles, objective, objective_name: name }) {
  if (state.frame === finalFrame)
    return [html("b", "", "Final design"), ` · ${name} ${figure(objective, 6)}`];
  const { cycle } = content.frames[state.frame];
  const [, value, violation] = cycles.find((row) => row[0] === cycle) || [cycle, null, null];
  const heading = html("b", "", `Cycle ${cycle}`);
  if (value === null || violation === null) return [heading, " · could not be analysed"];
  return [
    heading,
    ` · ${name} ${figure(value, 6)} · violation ${percent(Math.max(violation, 0), 2)}`,
  ];
}

/** @param {KeyboardEvent} event */
function stepByKey(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  const isTaken =
    target.matches("select, #find, #gain") ||
    (event.key === " " && target.matches("button, [type=checkbox]"));
  if (isTaken || event.altKey || event.ctrlKey || event.metaKey) return;
  /** @type {Record<string, () => void>} */
  const actions = {
    ArrowLeft: () => goToFrame(state.frame - 1),
    ArrowRight: () => goToFrame(state.frame + 1),
    Home: () => goToFrame(0),
    End: () => goToFrame(finalFrame),
    " ": playOrPause,
  };
  if (!(event.key in actions)) return;
  event.preventDefault();
  actions[event.key]();
}

export function setUpTimeline() {
  const { sizing } = content;
  byId("timeline").hidden = !sizing || finalFrame === 0;
  if (!sizing || finalFrame === 0) return;
  const slider = /** @type {HTMLInputElement} */ (byId("cycle"));
  slider.max = String(finalFrame);
  slider.addEventListener("input", () => goToFrame(slider.valueAsNumber));
  byId("back").addEventListener("click", () => goToFrame(state.frame - 1));
  byId("forward").addEventListener("click", () => goToFrame(state.frame + 1));
  byId("play").addEventListener("click", playOrPause);
  addEventListener("keydown", stepByKey);
  watch(["frame"], () => {
    slider.valueAsNumber = state.frame;
    byId("cycle-label").replaceChildren(...cycleLabel(sizing));
  });
}
