import { alarmList, fillStrip } from "./alarms.js";
import { auditList } from "./audit.js";
import { fillDemoPanel } from "./demo.js";
import { el, part, setText } from "./dom.js";
import { faceplate } from "./faceplate.js";
import { duration, timestamp } from "./format.js";
import { isStale, keepConnected, live, may, on } from "./live.js";
import { userControls } from "./login.js";
import { overview, tagList } from "./overview.js";

/** Ends the listeners of the view on show. */
let view = new AbortController();

/** @param {AbortSignal} signal */
function content(signal) {
  if (!may("viewer")) return [el("p", {}, "Log in to see the plant.")];
  const loop = live.description.loops.find(({ name }) => location.hash === `#/loops/${encodeURIComponent(name)}`);
  if (loop) return faceplate(loop, signal);
  const pages = new Map([
    ["#/tags", tagList],
    ["#/alarms", alarmList],
    ["#/audit", auditList],
  ]);
  return (pages.get(location.hash) ?? overview)(signal);
}

function show() {
  view.abort();
  view = new AbortController();
  part("main").replaceChildren(...content(view.signal));
  part("#user").replaceChildren(...userControls());
  document
    .querySelectorAll("nav a")
    .forEach((link) => (link.ariaCurrent = link.getAttribute("href") === (location.hash || "#/") ? "page" : null));
  document.title = `${part("main").querySelector("h1")?.textContent ?? "Log in"} - Rondo`;
}

function watchConnection() {
  keepConnected();
  document.body.classList.toggle("stale", isStale());
  part("#stale").hidden = !isStale();
  if (isStale()) {
    const age = duration(Math.round((Date.now() - live.heardMs) / 1000));
    setText(part("#stale"), `No connection to the server. Nothing on this page is live: its values are ${age} old.`);
  }
}

let built = false;
on("rebuild", undefined, () => {
  // A newcomer to a demo has come to watch its one loop.
  if (!built && !location.hash && live.session.demo && live.description.loops.length === 1) {
    history.replaceState(null, "", `#/loops/${encodeURIComponent(live.description.loops[0].name)}`);
  }
  built = live.description.tags.length > 0;
  show();
  fillDemoPanel(part("#demo"));
});
on("tick", undefined, () => setText(part("#clock"), live.nowMs ? timestamp(live.nowMs) : ""));
fillStrip(part("#strip"));
addEventListener("hashchange", () => {
  show();
  part("main").focus({ preventScroll: true });
  scrollTo(0, 0);
});
watchConnection();
setInterval(watchConnection, 500);
