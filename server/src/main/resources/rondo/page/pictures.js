// The pictures that a controller asks for by the shapes of its diagnostics. Nothing here knows a process.
import { chart, COLOURS } from "./chart.js";
import { el } from "./dom.js";
import { nameOf } from "./format.js";
import { arrayAt, on, tagAt } from "./live.js";

/** @import { Diagnostic, LoopInfo } from "./types.js" */

/** The cycles kept behind the present one, newest first. */
const FADED = ["#8c8c8c", "#ababab", "#c2c2c2"];

/**
 * Whether a cycle's curve has begun again: it is filled from the start, so it then has fewer values.
 * @param {(number | null)[]} before
 * @param {(number | null)[]} after
 */
function restarted(before, after) {
  const filled = (/** @type {(number | null)[]} */ curve) => curve.filter((y) => y !== null).length;
  return filled(after) < filled(before);
}

/**
 * Diagnostics of one shape, unit and axis, drawn together.
 * @param {Diagnostic[]} group
 * @param {AbortSignal} signal
 */
function picture(group, signal) {
  const { shape, axis, axis_unit } = group[0];
  const xLabels = { profile: `position${axis_unit && `, ${axis_unit}`}`, cycle: `time in the cycle, ${axis_unit}` };
  const faded =
    shape === "cycle" ? FADED.map((colour, i) => ({ label: i ? "" : "earlier", colour, width: 1 })).reverse() : [];
  const lines = group.map(({ path }, i) => ({
    label: nameOf(path),
    colour: COLOURS[i % COLOURS.length],
    dots: shape === "per_cycle" || axis.length < 15,
    width: i ? 1.5 : 2,
  }));
  const xLabel = shape === "profile" || shape === "cycle" ? xLabels[shape] : "recent cycles or batches, oldest first";
  const plot = chart(
    { lines: [...faded, ...lines], unit: tagAt(group[0].path).unit, xLabel, wholeX: shape === "per_cycle" },
    signal,
  );
  /** @type {(number | null)[][]} oldest first, like `faded` */
  let earlier = faded.map(() => []);
  /** @type {(number | null)[]} */
  let present = [];
  let growing = -1;
  const draw = () => {
    const curves = group.map(({ path }) => arrayAt(path) ?? []);
    // A curve that fills as the cycle goes is kept when it starts again; failing that, the first is kept when it changes.
    const filling = curves.findIndex((curve) => typeof curve[0] === "number" && curve.at(-1) === null);
    growing = filling < 0 ? growing : filling;
    const followed = curves[Math.max(0, growing)];
    if (faded.length && followed.length) {
      const ended = growing < 0 ? String(followed) !== String(present) : restarted(present, followed);
      if (ended) earlier = [...earlier.slice(1), present];
      present = followed;
    }
    const x = axis.length
      ? axis
      : Array.from({ length: Math.max(...curves.map((curve) => curve.length)) }, (_, i) => i + 1);
    plot.element.classList.toggle(
      "bad",
      group.every(({ path }) => arrayAt(path) === null),
    );
    plot.show(
      x,
      [...earlier, ...curves].map((curve) => x.map((_, i) => curve[i] ?? null)),
    );
  };
  group.forEach(({ path }) => on(path, signal, draw));
  return plot.element;
}

/**
 * @param {LoopInfo} loop
 * @param {AbortSignal} signal
 */
export function pictures(loop, signal) {
  /** @type {Map<string, Diagnostic[]>} */
  const groups = new Map();
  for (const diagnostic of loop.diagnostics.filter(({ shape }) => ["profile", "cycle", "per_cycle"].includes(shape))) {
    const { unit } = tagAt(diagnostic.path);
    const key = JSON.stringify([diagnostic.shape, unit || diagnostic.about || diagnostic.path, diagnostic.axis]);
    groups.set(key, [...(groups.get(key) ?? []), diagnostic]);
  }
  return el("div", { className: "pictures" }, ...[...groups.values()].map((group) => picture(group, signal)));
}
