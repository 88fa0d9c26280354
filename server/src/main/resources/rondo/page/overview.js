import { COLOURS } from "./chart.js";
import { el, table } from "./dom.js";
import { nameOf } from "./format.js";
import { live, on, tagAt } from "./live.js";
import { Recording } from "./recording.js";
import { usualSpan } from "./trends.js";
import { value } from "./widgets.js";
import { changeButton } from "./write.js";

/** @import { LoopInfo } from "./types.js" */

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Recording} recording of a measurement, and perhaps its setpoint
 * @param {number} span
 */
function drawSpark(canvas, { times, columns }, span) {
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const known = columns.flat().filter((y) => y !== null);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.lineWidth = 2;
  columns.forEach((column, line) => {
    pen.strokeStyle = line ? "#222" : COLOURS[0];
    pen.setLineDash(line ? [8, 6] : []);
    pen.beginPath();
    column.forEach((y, i) => {
      if (y === null) return;
      const left = canvas.width * (1 + (times[i] - live.nowMs / 1000) / span);
      const top = canvas.height * (0.9 - 0.8 * (high > low ? (y - low) / (high - low) : 0.5));
      pen[i && column[i - 1] !== null ? "lineTo" : "moveTo"](left, top);
    });
    pen.stroke();
  });
}

/**
 * A small trend. It costs nothing while it is scrolled out of sight.
 * @param {string[]} paths
 * @param {number} span
 * @param {AbortSignal} signal
 */
function spark(paths, span, signal) {
  const canvas = el("canvas", {
    className: "spark",
    width: 320,
    height: 72,
    role: "img",
    ariaLabel: `Trend of ${paths.map(nameOf).join(" and ")}`,
  });
  const recording = new Recording(paths, 160);
  let visible = false;
  const load = () => {
    recording.clear();
    recording.load(live.nowMs / 1000 - span, live.nowMs / 1000).catch(() => {}); // without history it fills live
  };
  const watcher = new IntersectionObserver(
    (entries) => (visible = entries[entries.length - 1].isIntersecting) && load(),
  );
  watcher.observe(canvas);
  signal.addEventListener("abort", () => watcher.disconnect());
  on("tick", signal, () => {
    if (!visible) return;
    if (recording.extend(span)) load();
    else drawSpark(canvas, recording, span);
  });
  return canvas;
}

/**
 * @param {LoopInfo} loop
 * @param {AbortSignal} signal
 */
function loopRow(loop, signal) {
  const [measurement, setpoint] = [loop.panels[0]?.measurements[0], loop.panels[0]?.setpoints[0]];
  const cell = (/** @type {string | null | undefined} */ path) =>
    path ? el("div", {}, el("small", {}, nameOf(path)), value(path, signal)) : "";
  const paths = [measurement, setpoint].filter(Boolean);
  return [
    el("a", { href: `#/loops/${encodeURIComponent(loop.name)}` }, el("strong", {}, loop.name)),
    cell(measurement),
    cell(setpoint),
    cell(loop.panels.find(({ output }) => output)?.output),
    value(`Loops.${loop.name}.ActualMode`, signal),
    value(`Loops.${loop.name}.Status`, signal),
    paths.length ? spark(paths, usualSpan(loop), signal) : "",
  ];
}

/** @param {AbortSignal} signal */
export function overview(signal) {
  const loops = table(
    ["Loop", "Measurement", "Setpoint", "Output", "Actual mode", "Status", "Trend"],
    live.description.loops.map((loop) => loopRow(loop, signal)),
  );
  loops.className = "overview";
  const devices = live.description.devices.map((name) => [
    name,
    ...["Connected", "Status", "Errors"].map((what) => value(`Devices.${name}.${what}`, signal)),
  ]);
  return [
    el("h1", {}, "Loops"),
    loops,
    el("h2", {}, "Devices"),
    table(["Device", "Connected", "Status", "Errors"], devices),
  ];
}

/** @param {AbortSignal} signal */
export function tagList(signal) {
  const rows = live.description.tags
    .filter(({ path }) => path.startsWith("Tags."))
    .map(({ path }) => [
      nameOf(path),
      value(path, signal),
      el("div", {}, ...changeButton(path)),
      tagAt(path).description,
    ]);
  return [el("h1", {}, "Tags"), table(["Tag", "Value", "", "Description"], rows)];
}
