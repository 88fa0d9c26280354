import { button, el } from "./dom.js";
import { duration, MODES, nameOf } from "./format.js";
import { live, may, numberAt, on } from "./live.js";
import { pictures } from "./pictures.js";
import { trends } from "./trends.js";
import { bar, ends, item, value } from "./widgets.js";
import { confirmValue } from "./write.js";

/** @import { LoopInfo, Panel } from "./types.js" */

/**
 * @param {LoopInfo} loop
 * @param {AbortSignal} signal
 */
function modes(loop, signal) {
  const base = `Loops.${loop.name}.`;
  const buttons = MODES.slice(0, 4).map((mode, number) =>
    button(mode, () => confirmValue(`${base}Mode`, number, `Request ${mode} for ${loop.name}`), {
      disabled: !may("operator"),
    }),
  );
  on(`${base}Mode`, signal, () =>
    buttons.forEach((one, number) => (one.ariaPressed = String(numberAt(`${base}Mode`) === number))),
  );
  const reset = button("Reset the trip", () => confirmValue(`${base}Reset`, 1, `Reset the trip of ${loop.name}`), {
    disabled: !may("operator"),
  });
  on(`${base}Tripped`, signal, () => (reset.hidden = !numberAt(`${base}Tripped`)));
  return [
    el("h2", {}, "Mode"),
    el("div", { className: "row", role: "group", ariaLabel: "Requested mode" }, "Requested", ...buttons),
    item(`${base}ActualMode`, signal, "Actual"),
    el("p", { className: "status", role: "status" }, value(`${base}Status`, signal)),
    reset,
  ];
}

/**
 * @param {Panel} panel
 * @param {AbortSignal} signal
 */
function process({ measurements, setpoints }, signal) {
  return [
    ...measurements.flatMap((path) => [item(path, signal), ...bar(path, setpoints, signal)]),
    ...measurements.slice(-1).flatMap(ends),
    ...setpoints.map((path) => item(path, signal)),
  ];
}

/**
 * @param {LoopInfo} loop
 * @param {string} path
 * @param {AbortSignal} signal
 */
function output(loop, path, signal) {
  const proposed = `Loops.${loop.name}.Proposed.${nameOf(path)}`;
  const proposal = item(proposed, signal, "proposed");
  const mode = `Loops.${loop.name}.ActualMode`;
  on(mode, signal, () => (proposal.hidden = MODES[numberAt(mode) ?? 0] !== "Shadow"));
  return [item(path, signal), ...bar(path, [proposed], signal), ...ends(path), proposal];
}

/** @param {string} prefix */
function under(prefix) {
  return live.description.tags
    .filter(({ path, type }) => path.startsWith(prefix) && type !== "array")
    .map(({ path }) => path);
}

/**
 * @param {string} title
 * @param {HTMLElement[]} content
 */
function fold(title, content) {
  return content.length ? [el("details", {}, el("summary", {}, title), ...content)] : [];
}

/**
 * @param {LoopInfo} loop
 * @param {AbortSignal} signal
 */
export function faceplate(loop, signal) {
  const folder = (/** @type {string} */ name) => {
    const prefix = `Loops.${loop.name}.${name}.`;
    return under(prefix).map((path) => item(path, signal, path.slice(prefix.length)));
  };
  const controls = el(
    "div",
    {},
    ...modes(loop, signal),
    el("h2", {}, "Process"),
    ...loop.panels.flatMap((panel) => process(panel, signal)),
    ...loop.others.map((path) => item(path, signal)),
    el("h2", {}, "Outputs"),
    ...loop.panels.flatMap(({ output: path }) => (path ? output(loop, path, signal) : [])),
    ...fold("Tuning", folder("Tuning")),
    ...fold("Diagnostics", folder("Diagnostics")),
    ...fold("Timing", folder("Timing")),
  );
  const about = `${loop.controller}, every ${duration(loop.period_s)}, deadline ${duration(loop.deadline_s)}`;
  return [
    el("div", { className: "row" }, el("h1", {}, loop.name), el("span", { className: "quiet" }, about)),
    el("div", { className: "faceplate" }, controls, el("div", {}, trends(loop, signal), pictures(loop, signal))),
  ];
}
