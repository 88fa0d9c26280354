// Draws the charts of a report. It is inlined into the report, after the modules that it imports.
import { chart, COLOURS, DASHED, DOTTED } from "./chart.js";

/**
 * @typedef {object} ChartData
 * @property {string} x_label
 * @property {string} unit
 * @property {number[][]} axes
 * @property {{label: string, style: string, colour: number, axis: number, y: (number | null)[]}[]} lines
 * @property {{label: string, x?: number, y?: number}[]} marks
 */

/** @type {{xLabel: string, zoom: (from?: number, to?: number) => void}[]} */
const charts = [];

for (const holder of document.querySelectorAll("script.chart")) {
  /** @type {ChartData} */
  const data = JSON.parse(holder.textContent ?? "");
  const lines = data.lines.map(({ label, style, colour }) => ({
    label,
    colour: COLOURS[colour % COLOURS.length],
    dash: { dashed: DASHED, dotted: DOTTED }[style],
    stepped: style === "stepped" || style === "dashed",
    dots: style === "dots",
  }));
  const [x, ...columns] = uPlot.join(data.lines.map(({ axis, y }) => [data.axes[axis], y]));
  /** Charts along the same axis zoom together. */
  const zoomAll = (
    /** @type {number | undefined} */ from = undefined,
    /** @type {number | undefined} */ to = undefined,
  ) => charts.filter(({ xLabel }) => xLabel === data.x_label).forEach(({ zoom }) => zoom(from, to));
  const plot = chart({
    lines,
    unit: data.unit,
    xLabel: data.x_label,
    marks: () => data.marks,
    linked: true,
    onZoom: zoomAll,
  });
  const zoom = (
    /** @type {number | undefined} */ from = undefined,
    /** @type {number | undefined} */ to = undefined,
  ) => {
    plot.rescale();
    plot.show(Array.from(x), /** @type {(number | null)[][]} */ (columns), from, to);
  };
  charts.push({ xLabel: data.x_label, zoom });
  plot.element.ondblclick = () => zoomAll();
  holder.after(plot.element);
  zoom();
}
