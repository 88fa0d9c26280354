// The simulator's panel. Only a demo has one.
import { call, reasonOf } from "./api.js";
import { button, el } from "./dom.js";
import { nameOf } from "./format.js";
import { live, may } from "./live.js";

/**
 * @typedef {object} Demo
 * @property {number} speed
 * @property {boolean} paused
 * @property {Record<string, string>} parameters
 * @property {string[]} sensors
 * @property {string[]} actuators
 */

/**
 * @param {string} label
 * @param {string[]} choices
 */
function select(label, choices) {
  return el("select", { ariaLabel: label }, ...choices.map((choice) => el("option", {}, choice)));
}

/**
 * @param {(Node | string)[]} fields
 * @param {string} verb
 * @param {() => void} act
 */
function form(fields, verb, act) {
  return el("form", { onsubmit: (event) => (event.preventDefault(), act()) }, ...fields, el("button", {}, verb));
}

/** @param {HTMLElement} panel */
export async function fillDemoPanel(panel) {
  panel.hidden = !(live.session.demo && may("operator"));
  if (panel.hidden) return;
  /** @type {Demo} */
  let demo = await call("demo");
  const answer = el("span", { role: "status", className: "quiet" });

  /**
   * @param {string} what
   * @param {object} body
   * @param {string} done
   */
  async function send(what, body, done) {
    try {
      await call(`demo/${what}`, body);
      demo = await call("demo");
      answer.textContent = done;
    } catch (failure) {
      answer.textContent = reasonOf(failure);
    }
    pause.ariaPressed = String(demo.paused);
  }

  const pause = button("Pause", () => send("pace", { paused: !demo.paused }, demo.paused ? "Running." : "Paused."), {
    ariaPressed: String(demo.paused),
  });
  const speed = el("input", {
    type: "number",
    min: "0.01",
    step: "any",
    value: String(demo.speed),
    ariaLabel: "Speed, in times real time",
  });
  const pace = form([el("strong", {}, "Simulator"), pause, speed, "× real time"], "Set", () =>
    send("pace", { speed: Number(speed.value) }, `Speed ${speed.value}.`),
  );

  const parameter = select("Plant parameter", Object.keys(demo.parameters));
  const level = el("input", { ariaLabel: "Its new value", required: true });
  const showLevel = () => (level.value = demo.parameters[parameter.value] ?? "");
  parameter.onchange = async () => {
    const shown = showLevel();
    demo = await call("demo").catch(() => demo); // a scenario may have changed it since
    if (level.value === shown) showLevel(); // what the user typed meanwhile stays
  };
  showLevel();
  const disturbance = form([parameter, level], "Disturb", () =>
    send("disturb", { plant: { [parameter.value]: level.value } }, `${parameter.value} is now ${level.value}.`),
  );
  disturbance.hidden = !parameter.value;

  const target = select("What fails", [...demo.sensors, ...demo.actuators, "network"]);
  const watched = nameOf(live.description.loops[0]?.panels[0]?.measurements[0] ?? "");
  if (demo.sensors.includes(watched)) target.value = watched;
  const fault = select("How it fails", []);
  const kind = () =>
    demo.sensors.includes(target.value) ? "sensor" : demo.actuators.includes(target.value) ? "actuator" : "link";
  const offer = () => {
    const faults = { sensor: ["nan", "stuck", "ok"], actuator: ["stuck", "ok"], link: ["dropped", "ok"] }[kind()];
    fault.replaceChildren(
      ...faults.map((one) => el("option", { value: one }, { nan: "reads NaN", ok: "repaired" }[one] ?? one)),
    );
  };
  target.onchange = offer;
  offer();
  const failure = form([target, fault], "Inject", () => {
    const event = { [kind()]: kind() === "link" ? fault.value : { [target.value]: fault.value } };
    send("disturb", event, `${target.value}: ${fault.selectedOptions[0].text}.`);
  });

  panel.replaceChildren(el("div", { className: "row" }, pace, disturbance, failure, answer));
}
