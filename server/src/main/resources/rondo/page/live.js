// What the page knows of the server now. Views listen here, and never to the network.
import { call } from "./api.js";

/** @import { Alarm, Description, Sample, Session, TagInfo } from "./types.js" */

const ROLES = ["none", "viewer", "operator", "engineer"];
const SILENCE_MS = 4000;

export const live = {
  /** @type {Session} */
  session: { user: null, role: "none", demo: false },
  /** @type {Description} */
  description: { tags: [], loops: [], devices: [] },
  /** @type {Map<string, TagInfo>} */
  tags: new Map(),
  /** @type {Map<string, Sample>} */
  samples: new Map(),
  /** @type {Alarm[]} */
  alarms: [],
  /** The server's time, which in a demo is the plant's. */
  nowMs: 0,
  /** The browser's time at the last word from the server. */
  heardMs: 0,
};

/** Its events are "tick", "alarms", "rebuild", and each tag's path. */
const events = new EventTarget();

/** @type {EventSource | undefined} */
let stream;
let connectedMs = 0;

/**
 * Calls `listener` now, and at each event until `signal` aborts.
 * @param {string} event
 * @param {AbortSignal | undefined} signal
 * @param {() => void} listener
 */
export function on(event, signal, listener) {
  events.addEventListener(event, listener, { signal });
  listener();
}

/** @param {string} path */
export function tagAt(path) {
  return /** @type {TagInfo} */ (live.tags.get(path));
}

/**
 * A tag's number, or null unless it can be trusted.
 * @param {string} path
 */
export function numberAt(path) {
  const value = live.samples.get(path)?.value;
  return typeof value === "number" || typeof value === "boolean" ? Number(value) : null;
}

/**
 * A tag's array, or null unless it can be trusted.
 * @param {string} path
 */
export function arrayAt(path) {
  const value = live.samples.get(path)?.value;
  return Array.isArray(value) ? value : null;
}

/** @param {string | null} role */
export function may(role) {
  return role !== null && ROLES.indexOf(live.session.role) >= ROLES.indexOf(role);
}

export function isStale() {
  return may("viewer") && live.heardMs > 0 && Date.now() - live.heardMs > SILENCE_MS;
}

/** Asks who we are, and follows the server from there. The stream starts with everything that it has. */
export async function connect() {
  stream?.close();
  connectedMs = Date.now();
  live.session = await call("session");
  if (!may("viewer")) {
    live.alarms = [];
    tell("alarms");
    tell("rebuild");
    return;
  }
  let described = false;
  stream = new EventSource("/api/stream");
  stream.addEventListener("description", ({ data }) => {
    live.description = JSON.parse(data);
    live.tags = new Map(live.description.tags.map((tag) => [tag.path, tag]));
    described = true;
  });
  stream.addEventListener("values", ({ data }) => {
    const { time, values } = JSON.parse(data);
    live.nowMs = time;
    live.heardMs = Date.now();
    for (const path in values) live.samples.set(path, values[path]);
    if (described) tell("rebuild");
    else Object.keys(values).forEach(tell);
    described = false;
    tell("tick");
  });
  stream.addEventListener("alarms", ({ data }) => {
    live.alarms = JSON.parse(data);
    tell("alarms");
  });
  // The server may be gone, or our login: either way the page is stale now, and starts again from connect.
  stream.onerror = () => {
    stream?.close();
    live.heardMs = Math.min(live.heardMs, Date.now() - SILENCE_MS - 1);
  };
}

/** Call it often: it connects again after a silence. */
export function keepConnected() {
  if (Date.now() - Math.max(connectedMs, live.heardMs) > SILENCE_MS && (may("viewer") || live.heardMs === 0)) {
    connect().catch(() => {}); // the page already shows that it is stale
  }
}

/** @param {string} event */
function tell(event) {
  events.dispatchEvent(new Event(event));
}
