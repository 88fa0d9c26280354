import { call } from "./api.js";
import { live, numberAt } from "./live.js";

/** Some tags on one time axis, in seconds: filled from history, and carried on from the live values. */
export class Recording {
  /** @type {number[]} */
  times = [];
  /** @type {(number | null)[][]} */
  columns;
  #paths;
  #points;
  #loads = 0;
  #loadedMs = 0;

  /**
   * @param {string[]} paths
   * @param {number} points how many to ask history for, however long the span
   */
  constructor(paths, points) {
    this.#paths = paths;
    this.#points = points;
    this.columns = paths.map(() => []);
  }

  /**
   * Whether samples have gone by between two live values, as in a fast demo, and it is time to fetch them.
   * @param {number} period
   */
  hasSkipped(period) {
    const [before, last] = this.times.slice(-2);
    return last - before > 1.5 * period && Date.now() - this.#loadedMs > 1000;
  }

  /** @param {string} path */
  column(path) {
    return this.columns[this.#paths.indexOf(path)];
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  async load(from, to) {
    const ticket = ++this.#loads;
    const query = new URLSearchParams({
      from: String(Math.floor(from * 1000)),
      to: String(Math.ceil(to * 1000)),
      points: String(this.#points),
    });
    this.#paths.forEach((path) => query.append("path", path));
    /** @type {{time: number[], values: (number | null)[][]}} */
    const reply = await call(`history?${query}`);
    if (ticket !== this.#loads) return;
    this.#loadedMs = Date.now();
    const firstLive = this.times.findIndex((time) => time > to);
    const later = firstLive < 0 ? this.times.length : firstLive;
    this.times = reply.time.map((ms) => ms / 1000).concat(this.times.slice(later));
    this.columns = reply.values.map((column, i) => column.concat(this.columns[i].slice(later)));
  }

  /**
   * Adds the present values, and drops what has left the span. True if it has grown enough to be worth loading anew.
   * @param {number} span
   */
  extend(span) {
    const now = live.nowMs / 1000;
    const last = this.times.at(-1) ?? -Infinity;
    if (now <= last) return false;
    this.times.push(now);
    this.columns.forEach((column, i) => column.push(numberAt(this.#paths[i])));
    const old = this.times.findIndex((time) => time >= now - span) - 1;
    if (old > 0) [this.times, ...this.columns].forEach((column) => column.splice(0, old));
    return this.times.length > 4 * this.#points;
  }

  clear() {
    [this.times, ...this.columns].forEach((column) => column.splice(0));
  }
}
