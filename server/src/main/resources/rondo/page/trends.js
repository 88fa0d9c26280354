// A loop's trends: measurements and setpoints above the outputs, on one time axis.
import { reasonOf } from "./api.js";
import { chart, COLOURS, DASHED, DOTTED } from "./chart.js";
import { button, el } from "./dom.js";
import { duration, nameOf } from "./format.js";
import { arrayAt, live, numberAt, on, tagAt } from "./live.js";
import { Recording } from "./recording.js";

/** @import { Diagnostic, LoopInfo, Panel } from "./types.js" */
/** @import { Line } from "./chart.js" */

const SPANS = [60, 600, 3600, 4 * 3600, 86400, 7 * 86400, 30 * 86400];
const POINTS = 1200;
const SHADOW = 2;
const LIGHT = "#7f9fd0";

/**
 * The span that shows about 200 samples.
 * @param {LoopInfo} loop
 */
export function usualSpan(loop) {
  return SPANS.find((span) => span >= 200 * loop.period_s) ?? SPANS[SPANS.length - 1];
}

/**
 * @param {LoopInfo} loop
 * @param {Panel} panel
 * @returns {(Line & {path: string})[]}
 */
function linesOf(loop, { measurements, setpoints, output }) {
  /** @type {(Line & {path: string})[]} */
  const lines = [
    ...measurements.map((path, i) => ({ path, label: nameOf(path), colour: COLOURS[i % COLOURS.length] })),
    ...setpoints.map((path, i) => ({
      path,
      label: nameOf(path),
      colour: i ? COLOURS[i + 1] : "#222",
      dash: DASHED,
      stepped: true,
    })),
  ];
  if (output) {
    lines.push({ path: output, label: nameOf(output), colour: COLOURS[0], stepped: true });
    lines.push({
      path: `Loops.${loop.name}.Proposed.${nameOf(output)}`,
      label: "proposed in Shadow",
      colour: COLOURS[2],
      dash: DOTTED,
      stepped: true,
      width: 2,
    });
  }
  return lines;
}

/**
 * The limits worth drawing: alarm levels, and the ends of an output's range.
 * @param {Panel} panel
 */
function limitsOf({ measurements, output }) {
  const levels = (output ? [output] : measurements).flatMap((path) => Object.entries(tagAt(path).alarms));
  const [low, high] = output ? tagAt(output).range : [null, null];
  if (low !== null && high !== null) levels.push(["min", low], ["max", high]);
  return [...new Map(levels.map(([label, y]) => [y, { label, y }])).values()];
}

/**
 * Predictions on one axis of times after now. Each was made at its own sample's time.
 * @param {Diagnostic[]} predictions
 * @param {number} now
 */
function ahead(predictions, now) {
  const curves = predictions.map(({ path, axis }) => {
    const made = (live.samples.get(path)?.time ?? 0) / 1000;
    return new Map((arrayAt(path) ?? []).map((y, i) => [Math.max(now + 1e-3, made + axis[i]), y]));
  });
  const times = [...new Set(curves.flatMap((curve) => [...curve.keys()]))].sort((a, b) => a - b);
  return { times, columns: curves.map((curve) => times.map((time) => curve.get(time))) };
}

/**
 * @param {LoopInfo} loop
 * @param {AbortSignal} signal
 */
export function trends(loop, signal) {
  const modePath = `Loops.${loop.name}.ActualMode`;
  const allPredictions = loop.diagnostics.filter(({ shape }) => shape === "prediction");
  const horizon = Math.max(0, ...allPredictions.flatMap(({ axis }) => axis));
  let span = usualSpan(loop);
  /** @type {number | null} the right edge, or null while following the plant */
  let end = null;
  let loading = false;

  const panels = loop.panels.map((panel) => {
    const lines = linesOf(loop, panel);
    const predictions = allPredictions.filter(({ about }) => lines.some(({ path }) => path === about));
    const future = predictions.map(({ path }, i) => ({
      label: nameOf(path),
      colour: i ? COLOURS[5] : LIGHT,
      stepped: Boolean(panel.output),
      width: 2,
    }));
    const limits = limitsOf(panel);
    const marks = () => (end === null && horizon > 0 ? [...limits, { label: "now", x: live.nowMs / 1000 }] : limits);
    const onZoom = (/** @type {number} */ from, /** @type {number} */ to) => view(Math.max(1, to - from), to);
    return {
      lines,
      predictions,
      plot: chart(
        { lines: [...lines, ...future], unit: tagAt(lines[0].path).unit, marks, linked: true, onZoom },
        signal,
      ),
    };
  });
  const recording = new Recording(
    [...new Set([modePath, ...panels.flatMap(({ lines }) => lines.map(({ path }) => path))])],
    POINTS,
  );

  function draw() {
    const right = end ?? live.nowMs / 1000;
    const modes = recording.column(modePath);
    for (const { lines, predictions, plot } of panels) {
      const future = ahead(end === null ? predictions : [], Math.max(right, recording.times.at(-1) ?? right));
      const past = lines.map(({ path }) =>
        path.includes(".Proposed.")
          ? recording.column(path).map((y, i) => (modes[i] === SHADOW ? y : null))
          : recording.column(path),
      );
      const before = recording.times.map(() => null);
      const columns = [
        ...past.map((column) => [...column, ...future.times.map(() => undefined)]),
        ...predictions.map((_, i) => [...before, ...(future.columns[i] ?? [])]),
      ];
      plot.show(
        [...recording.times, ...future.times],
        columns,
        right - span,
        right + (end === null ? Math.min(horizon, span / 3) : 0),
      );
    }
  }

  async function load() {
    const right = end ?? live.nowMs / 1000;
    loading = true;
    try {
      await recording.load(right - span, right);
      note.textContent = end === null ? "Drag across a trend to zoom." : "Not live.";
    } catch (failure) {
      note.textContent = `No history. ${reasonOf(failure)}`;
      recording.clear();
    }
    loading = false;
    if (!signal.aborted) draw();
  }

  /**
   * @param {number} newSpan
   * @param {number | null} newEnd
   */
  function view(newSpan, newEnd) {
    span = newSpan;
    end = newEnd !== null && newEnd < live.nowMs / 1000 ? newEnd : null;
    spanButtons.forEach((one, i) => (one.ariaPressed = String(SPANS[i] === span)));
    follow.ariaPressed = String(end === null);
    recording.clear();
    panels.forEach(({ plot }) => plot.rescale());
    load();
  }

  const pan = (/** @type {number} */ share) => view(span, (end ?? live.nowMs / 1000) + share * span);
  const spanButtons = SPANS.map((seconds) =>
    button(duration(seconds).replace("60 min", "1 h").replace("60 s", "1 min"), () => view(seconds, end)),
  );
  const follow = button("Live", () => view(span, null));
  const note = el("span", { className: "quiet" });
  const tools = el(
    "div",
    { className: "row trend-tools", role: "group", ariaLabel: "Time span" },
    ...spanButtons,
    button("Earlier", () => pan(-0.5)),
    button("Later", () => pan(0.5)),
    follow,
    note,
  );

  view(span, null);
  let mode = numberAt(modePath);
  on("tick", signal, () => {
    if (end !== null) return;
    const due = recording.extend(span) || recording.hasSkipped(Math.max(loop.period_s, span / POINTS));
    if (due && !loading) load();
    if (mode !== (mode = numberAt(modePath))) panels.forEach(({ plot }) => plot.rescale());
    if (!document.hidden) draw();
  });
  return el("div", {}, tools, ...panels.map(({ plot }) => plot.element));
}
