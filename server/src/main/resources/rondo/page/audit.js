import { call, reasonOf } from "./api.js";
import { button, el, table } from "./dom.js";
import { timestamp } from "./format.js";

/**
 * @typedef {object} Entry
 * @property {number} time
 * @property {string} user
 * @property {string} origin
 * @property {string} action
 * @property {string} target
 * @property {string} old
 * @property {string} new
 * @property {string} outcome
 * @property {string} note
 */

const PAGE = 200;

/** @param {Entry} entry */
function row({ time, user, origin, action, target, old, new: fresh, outcome, note }) {
  return [timestamp(time), user, origin, action, target, old, fresh, outcome, note];
}

export function auditList() {
  const holder = el("div", { className: "audit" });
  let limit = PAGE;
  async function load() {
    try {
      /** @type {Entry[]} */
      const entries = await call(`audit?limit=${limit}`);
      const headings = ["Time", "User", "Origin", "Action", "Target", "Old", "New", "Outcome", "Note"];
      holder.replaceChildren(entries.length ? table(headings, entries.map(row)) : "Nothing has been recorded.");
      older.hidden = entries.length < limit;
    } catch (failure) {
      holder.replaceChildren(reasonOf(failure));
    }
  }
  const older = button("Show older", () => ((limit += PAGE), load()), { hidden: true });
  load();
  return [el("div", { className: "row" }, el("h1", {}, "Audit"), button("Refresh", load)), holder, el("p", {}, older)];
}
