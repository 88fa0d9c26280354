import { el, setText } from "./dom.js";
import { brief, duration, MODES, nameOf, steady } from "./format.js";
import { live, numberAt, on, tagAt } from "./live.js";
import { changeButton } from "./write.js";

/** @import { Sample, TagInfo } from "./types.js" */

/**
 * @param {TagInfo} tag
 * @param {Sample["value"]} value
 */
function words(tag, value) {
  if (typeof value !== "number") return value === null ? "no value" : String(value);
  if (tag.type === "mode") return MODES[value];

  const isCode =
    !tag.unit && Number.isInteger(value) && live.description.loops.some(({ others }) => others.includes(tag.path));
  return `${isCode || tag.path.includes(".Tuning.") ? brief(value) : steady(value, tag.range)} ${tag.unit}`.trim();
}

/**
 * A live value. A bad one is hatched, and says what is wrong and since when.
 * @param {string} path
 * @param {AbortSignal} signal
 */
export function value(path, signal) {
  const tag = tagAt(path);
  const element = el("span", { className: tag.type === "text" ? "value text" : "value" });
  element.dataset.path = path;
  const show = () => {
    const sample = live.samples.get(path);
    const good = sample?.quality === "good";
    element.classList.toggle("bad", !good);
    element.title = sample?.problem ? `${nameOf(path)} ${sample.problem}` : "";
    if (!sample || sample.quality === "out_of_service") return setText(element, "not computed");
    const age = duration(Math.max(1, Math.round((live.nowMs - sample.time) / 1000)));
    const shown = words(tag, sample.last_value ?? sample.value);
    setText(element, shown + (good ? "" : ` (${sample.quality.replaceAll("_", " ")} for ${age})`));
  };
  on(path, signal, show);
  on("tick", signal, () => element.classList.contains("bad") && show());
  return element;
}

/**
 * A name, its live value, and the button to change it if it can be.
 * @param {string} path
 * @param {AbortSignal} signal
 * @param {string} label
 */
export function item(path, signal, label = nameOf(path)) {
  const name = el("span", { title: tagAt(path).description }, label);
  return el("div", { className: "item" }, name, value(path, signal), ...changeButton(path, label));
}

/**
 * A value on its range, with the band between its alarm limits and a marker for each of `marked`.
 * @param {string} path
 * @param {string[]} marked
 * @param {AbortSignal} signal
 */
export function bar(path, marked, signal) {
  const { range, alarms: limits } = tagAt(path);
  const [low, high] = range;
  if (low === null || high === null) return [];
  const percent = (/** @type {number} */ at) => `${Math.min(100, Math.max(0, (100 * (at - low)) / (high - low)))}%`;
  const band = el("span", { className: "band" });
  band.style.left = percent(limits.lo ?? limits.lolo ?? low);
  band.style.right = `calc(100% - ${percent(limits.hi ?? limits.hihi ?? high)})`;
  const fill = el("span", { className: "fill" });
  const element = el("div", { className: "bar", ariaHidden: "true" }, band, fill);
  for (const [level, at] of Object.entries(limits)) {
    element.appendChild(el("span", { className: "limit", title: `${level} ${at}` })).style.left = percent(at);
  }
  on(path, signal, () => {
    element.classList.toggle("bad", numberAt(path) === null);
    fill.style.width = percent(numberAt(path) ?? low);
  });
  for (const other of marked) {
    const marker = element.appendChild(el("span", { className: "marker", title: nameOf(other) }));
    on(other, signal, () => {
      marker.hidden = numberAt(other) === null;
      marker.style.left = percent(numberAt(other) ?? low);
    });
  }
  return [element];
}

/**
 * The two ends of a bar's scale.
 * @param {string} path
 */
export function ends(path) {
  const [low, high] = tagAt(path).range;
  if (low === null || high === null) return [];
  return [
    el("div", { className: "ends", ariaHidden: "true" }, el("span", {}, brief(low)), el("span", {}, brief(high))),
  ];
}
