import { call } from "./api.js";
import { confirm, field } from "./dialog.js";
import { button, el } from "./dom.js";
import { MODES, nameOf } from "./format.js";
import { may, numberAt, tagAt } from "./live.js";

/** @import { TagInfo } from "./types.js" */

/**
 * A value in full: before a write, nothing is rounded away.
 * @param {TagInfo} tag
 * @param {number | null} value
 */
function exact(tag, value) {
  if (value === null) return "no value";
  if (tag.type === "mode") return MODES[value];
  return tag.type === "boolean" ? String(value !== 0) : `${value} ${tag.unit}`.trim();
}

/**
 * @param {TagInfo} tag
 * @param {number} value
 */
async function send(tag, value) {
  await call("write", { path: tag.path, value });
  return `Accepted: ${exact(tag, value)}.`;
}

/**
 * Confirms a value that was chosen by a button.
 * @param {string} path
 * @param {number} value
 * @param {string} title
 */
export function confirmValue(path, value, title) {
  const tag = tagAt(path);
  const change = `From ${exact(tag, numberAt(path))} to ${exact(tag, value)}`;
  confirm(title, [el("p", {}, change)], () => send(tag, value));
}

/**
 * @param {string} path
 * @param {string} label
 */
function askForValue(path, label) {
  const tag = tagAt(path);
  const before = numberAt(path);
  if (tag.type === "boolean") return confirmValue(path, before ? 0 : 1, `Change ${label}`);
  const input = el("input", { inputMode: "decimal", required: true, autocomplete: "off" });
  const typed = () => (/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(input.value) ? Number(input.value) : NaN);
  const change = el("p");
  const describe = () =>
    (change.textContent = `From ${exact(tag, before)} to ${Number.isFinite(typed()) ? exact(tag, typed()) : "..."}`);
  input.oninput = describe;
  describe();
  const [low, high] = tag.range;
  const range = low !== null && high !== null ? ` (${low} to ${exact(tag, high)})` : "";
  confirm(`Change ${label}`, [field(`New value${range}`, input), change], async () => {
    if (!Number.isFinite(typed())) throw new Error("Type a number, with a point for decimals.");
    return send(tag, typed());
  });
}

/**
 * The button that changes a tag; nothing if the tag is read-only.
 * @param {string} path
 * @param {string} label
 */
export function changeButton(path, label = nameOf(path)) {
  const { role } = tagAt(path);
  if (role === null) return [];
  const title = may(role) ? "" : `Log in as ${role} to change it`;
  return [
    button("Change", () => askForValue(path, label), { disabled: !may(role), title, ariaLabel: `Change ${label}` }),
  ];
}
