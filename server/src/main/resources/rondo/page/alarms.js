import { call } from "./api.js";
import { confirm, field } from "./dialog.js";
import { button, el, table } from "./dom.js";
import { duration, timestamp } from "./format.js";
import { live, may, on } from "./live.js";

/** @import { Alarm } from "./types.js" */

const SHELF_SECONDS = [900, 3600, 8 * 3600];

/**
 * Colour, shape and number all give the priority. It blinks only until acknowledged.
 * @param {Alarm} alarm
 */
function badge({ priority, active, acknowledged, shelved_until }) {
  const state = acknowledged || shelved_until !== null ? "" : "unacknowledged";
  const className = `priority p${priority} ${state} ${active ? "" : "cleared"}`;
  return el("span", { className, role: "img", ariaLabel: `Priority ${priority}` }, String(priority));
}

/** @param {Alarm} alarm */
function stateOf({ active, acknowledged, shelved_until }) {
  const shelved = shelved_until === null ? "" : `, shelved until ${timestamp(shelved_until)}`;
  return `${active ? "Active" : "Inactive"}, ${acknowledged ? "acknowledged" : "unacknowledged"}${shelved}`;
}

/**
 * @param {Alarm} alarm
 * @param {string} verb
 * @param {HTMLElement[]} fields
 * @param {() => object} body
 */
function action(alarm, verb, fields, body) {
  const send = async () => void (await call(verb.toLowerCase(), { id: alarm.id, ...body() }));
  const open = () => confirm(`${verb} the alarm`, [el("p", {}, alarm.message), ...fields], send, verb);
  return button(verb, open, { disabled: !may("operator"), name: `${verb} ${alarm.id}` });
}

/** @param {Alarm} alarm */
function acknowledgeButton(alarm) {
  const comment = el("input", { maxLength: 1000, autocomplete: "off" });
  return alarm.acknowledged
    ? []
    : [
        action(alarm, "Acknowledge", [field("Comment (optional)", comment)], () => ({
          event: alarm.event,
          comment: comment.value,
        })),
      ];
}

/** @param {Alarm} alarm */
function shelveButton(alarm) {
  if (alarm.shelved_until !== null) return action(alarm, "Unshelve", [], () => ({}));
  const time = el(
    "select",
    {},
    ...SHELF_SECONDS.map((seconds) => el("option", { value: String(seconds) }, duration(seconds))),
  );
  return action(alarm, "Shelve", [field("For", time)], () => ({ duration_s: Number(time.value) }));
}

/**
 * Redraws without taking the keyboard's place away.
 * @param {HTMLElement} holder
 * @param {(Node | string)[]} content
 */
function redraw(holder, content) {
  const focused = holder.contains(document.activeElement) && document.activeElement?.getAttribute("name");
  holder.replaceChildren(...content);
  [...holder.querySelectorAll("button")].find(({ name }) => name === focused)?.focus();
}

/** Most urgent first: not acknowledged, then by priority, then the newest. */
function ranked() {
  return [...live.alarms].sort(
    (a, b) =>
      Number(a.acknowledged) - Number(b.acknowledged) || a.priority - b.priority || (b.since ?? 0) - (a.since ?? 0),
  );
}

/** @param {HTMLElement} strip */
export function fillStrip(strip) {
  on("alarms", undefined, () => {
    const [first, ...rest] = ranked().filter(({ shelved_until }) => shelved_until === null);
    if (!first) return redraw(strip, [el("span", { className: "quiet" }, may("viewer") ? "No alarms" : "")]);
    const more = rest.length ? [el("a", { href: "#/alarms" }, `${rest.length} more`)] : [];
    const message = el(
      "span",
      { className: "message", role: "alert", title: first.message },
      first.active ? first.message : `Inactive: ${first.message}`,
    );
    redraw(strip, [badge(first), message, ...more, ...acknowledgeButton(first)]);
  });
}

/** @param {AbortSignal} signal */
export function alarmList(signal) {
  const holder = el("div");
  on("alarms", signal, () => {
    const rows = ranked().map((alarm) => [
      badge(alarm),
      alarm.since ? timestamp(alarm.since) : "",
      alarm.message,
      stateOf(alarm),
      alarm.comment,
      el("div", { className: "row" }, ...acknowledgeButton(alarm), shelveButton(alarm)),
    ]);
    redraw(holder, [
      rows.length
        ? table(["Priority", "Since", "Message", "State", "Comment", ""], rows)
        : "Nothing is active, shelved or waiting to be acknowledged.",
    ]);
  });
  return [el("h1", {}, "Alarms"), holder];
}
