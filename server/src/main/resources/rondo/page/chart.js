// One chart with its caption, for the page and the reports alike.
import { el, setText } from "./dom.js";
import { brief } from "./format.js";

/**
 * @typedef {object} Line
 * @property {string} label empty to leave it out of the caption
 * @property {string} colour
 * @property {number[]} [dash]
 * @property {boolean} [stepped]
 * @property {boolean} [dots]
 * @property {number} [width]
 */

/**
 * A straight line across the chart: a limit if it has `y`, a moment if it has `x`.
 * @typedef {{label: string, x?: number, y?: number}} Mark
 */

/**
 * @typedef {object} ChartSpec
 * @property {Line[]} lines
 * @property {string} unit
 * @property {string} [xLabel] left out where x is a calendar time in seconds
 * @property {() => Mark[]} [marks]
 * @property {boolean} [linked] shares its cursor with the other linked charts
 * @property {boolean} [wholeX]
 * @property {(from: number, to: number) => void} [onZoom]
 */

/** None of them could be taken for an alarm, or for "fine". */
export const COLOURS = ["#12306b", "#2f86c5", "#7a3fa0", "#666666", "#8fb0d6", "#b98ccc", "#000000", "#5560d0"];
export const DASHED = [7, 4];
export const DOTTED = [2, 3];

/** @param {Line} line */
function swatch({ colour, dash = [] }) {
  const namespace = "http://www.w3.org/2000/svg";
  const [svg, path] = ["svg", "path"].map((name) => document.createElementNS(namespace, name));
  Object.entries({ width: "22", height: "8" }).forEach(([name, text]) => svg.setAttribute(name, text));
  const style = { d: "M0 4h22", stroke: colour, "stroke-width": "2", "stroke-dasharray": dash.join(" ") };
  Object.entries(style).forEach(([name, text]) => path.setAttribute(name, text));
  svg.append(path);
  return svg;
}

/**
 * @param {uPlot} plot
 * @param {Mark[]} marks
 */
function drawMarks(plot, marks) {
  const { ctx, bbox } = plot;
  const px = devicePixelRatio;
  let freeFrom = -Infinity;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  Object.assign(ctx, {
    strokeStyle: "#555",
    fillStyle: "#333",
    lineWidth: px,
    font: `${11 * px}px system-ui, sans-serif`,
    textAlign: "left",
    textBaseline: "top",
  });
  ctx.setLineDash([]);
  for (const { label, x, y } of marks) {
    const left = x === undefined ? bbox.left : plot.valToPos(x, "x", true);
    const top = y === undefined ? bbox.top : plot.valToPos(y, "y", true);
    ctx.beginPath();
    ctx.moveTo(left, top);
    ctx.lineTo(x === undefined ? left + bbox.width : left, y === undefined ? top + bbox.height : top);
    ctx.stroke();
    if (x !== undefined && left < freeFrom) continue; // no label on top of another
    ctx.fillText(label, left + 4 * px, top + 2 * px);
    if (x !== undefined) freeFrom = left + ctx.measureText(label).width + 8 * px;
  }
  ctx.restore();
}

/**
 * Labels with just enough digits to tell them apart.
 * @param {number[]} ticks
 * @param {number} step
 */
function tickLabels(ticks, step) {
  const largest = Math.max(...ticks.map(Math.abs));
  const digits = Math.min(12, Math.max(1, Math.ceil(Math.log10(largest / step)) + 2));
  return ticks.map((tick) => {
    const rounded = Math.abs(tick) < step * 1e-6 ? 0 : Number(tick.toPrecision(digits));
    return rounded !== 0 && (largest < 0.01 || largest >= 1e7) ? rounded.toExponential() : String(rounded);
  });
}

/**
 * @param {number[]} ticks in seconds since 1970
 * @param {number} step
 */
function clockLabels(ticks, step) {
  const [from, to] = step >= 86400 ? [0, 10] : step >= 21600 ? [5, 16] : step >= 60 ? [11, 16] : [11, 19];
  return ticks.map((tick) => new Date(tick * 1000).toLocaleString("sv-SE").slice(from, to));
}

/**
 * The least and greatest value in view. An analyser reads 0 until its first result, which would flatten all the rest.
 * @param {Line[]} lines
 * @param {number[]} x
 * @param {(number | null | undefined)[][]} columns
 * @param {number} from
 * @param {number} to
 */
function extent(lines, x, columns, from, to) {
  let [min, max] = [Infinity, -Infinity];
  columns.forEach((column, line) => {
    const first = lines[line].stepped ? 0 : Math.max(0, column.findIndex(Boolean));
    column.forEach((y, i) => {
      if (typeof y !== "number" || i < first || x[i] < from || x[i] > to) return;
      min = Math.min(min, y);
      max = Math.max(max, y);
    });
  });
  return [min, max];
}

/**
 * @param {ChartSpec} spec
 * @param {AbortSignal} [signal] ends it
 */
export function chart(spec, signal) {
  const readouts = spec.lines.map(() => el("output"));
  const keys = spec.lines.flatMap((line, i) =>
    line.label ? [el("span", {}, swatch(line), line.label, readouts[i])] : [],
  );
  const holder = el("div");
  const element = el("figure", {}, el("figcaption", {}, ...keys), holder);
  const height = spec.xLabel ? 185 : 160;
  /** The scale stands still under the eye, until the lines leave it or use little of it. */
  let [low, high] = [Infinity, -Infinity];
  const axis = {
    stroke: "#333",
    grid: { stroke: "#d2d2d2", width: 1 },
    ticks: { show: false },
    labelFont: "12px system-ui, sans-serif",
    labelSize: 18,
  };
  const plot = new uPlot(
    {
      width: 300,
      height,
      legend: { show: false },
      padding: [8, 24, 0, 0],
      cursor: {
        y: false,
        points: { show: false },
        drag: { x: Boolean(spec.onZoom), setScale: false },
        sync: spec.linked ? { key: "time" } : undefined,
      },
      scales: {
        x: { time: !spec.xLabel },
        y: {
          range: () => (low < high ? [low, high] : [0, 1]),
        },
      },
      axes: [
        {
          ...axis,
          size: 24,
          space: 90,
          label: spec.xLabel,
          incrs: spec.wholeX ? [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000] : undefined,
          values: (_, ticks, __, ___, step) => (spec.xLabel ? tickLabels(ticks, step) : clockLabels(ticks, step)),
        },
        {
          ...axis,
          size: 60,
          space: 26,
          label: spec.unit || " ",
          values: (_, ticks, __, ___, step) => tickLabels(ticks, step),
        },
      ],
      series: [
        {},
        ...spec.lines.map(({ colour, dash, stepped, dots, width = 1.5 }) => ({
          stroke: colour,
          dash: dash?.map((length) => length * devicePixelRatio),
          width,
          points: { show: Boolean(dots), fill: colour },
          paths: stepped ? uPlot.paths.stepped?.({ align: 1 }) : undefined,
        })),
      ],
      hooks: {
        draw: [(self) => drawMarks(self, spec.marks?.() ?? [])],
        setCursor: [
          ({ cursor, data }) =>
            readouts.forEach((readout, i) => {
              const under = typeof cursor.idx === "number" ? data[i + 1][cursor.idx] : null;
              setText(readout, typeof under === "number" ? brief(under) : "");
            }),
        ],
        setSelect: [
          (self) => {
            const { left, width } = self.select;
            if (width > 4 && self.cursor.event)
              spec.onZoom?.(self.posToVal(left, "x"), self.posToVal(left + width, "x"));
            self.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
          },
        ],
      },
    },
    [[], ...spec.lines.map(() => [])],
    holder,
  );
  const resizing = new ResizeObserver(() => holder.clientWidth && plot.setSize({ width: holder.clientWidth, height }));
  resizing.observe(holder);
  signal?.addEventListener("abort", () => {
    resizing.disconnect();
    plot.destroy();
  });
  return {
    element,
    /**
     * @param {number[]} x
     * @param {(number | null | undefined)[][]} columns null is a gap; undefined is no sample at that x
     * @param {number} from
     * @param {number} to
     */
    show(x, columns, from = x[0], to = x[x.length - 1]) {
      const [min, max] = extent(spec.lines, x, columns, from, to);
      const margin = 0.12 * Math.max(max - min, 0.004 * Math.abs(max)) || 1;
      if (min <= max && (min < low || max > high || 40 * margin < high - low))
        [low, high] = [min - margin, max + margin];
      plot.batch(() => {
        plot.setData([x, ...columns], false);
        plot.setScale("x", from < to ? { min: from, max: to } : { min: (from ?? 0) - 1, max: (from ?? 0) + 1 });
      });
    },
    rescale() {
      [low, high] = [Infinity, -Infinity];
    },
  };
}
