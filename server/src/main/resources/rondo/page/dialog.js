import { reasonOf } from "./api.js";
import { button, el } from "./dom.js";

/**
 * Asks before acting, and then shows what the server said. It stays open after a refusal.
 * @param {string} title
 * @param {(Node | string)[]} content
 * @param {() => Promise<string | void>} act gives the words for a success, or nothing to close at once
 * @param {string} verb
 */
export function confirm(title, content, act, verb = "Confirm") {
  const answer = el("p", { role: "status" });
  const submit = el("button", {}, verb);
  const close = button("Cancel", () => dialog.close());
  const fields = el("div", {}, ...content);
  const form = el("form", {}, el("h2", {}, title), fields, answer, el("div", { className: "row" }, submit, close));
  const dialog = el("dialog", { ariaLabel: title, onclose: () => dialog.remove() }, form);
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    answer.textContent = "Sending...";
    try {
      const words = await act();
      if (!words) return dialog.close();
      answer.textContent = words;
      fields.inert = submit.hidden = true;
      close.textContent = "Close";
      close.focus();
    } catch (failure) {
      answer.textContent = reasonOf(failure);
    } finally {
      form.ariaBusy = null;
    }
  };
  document.body.append(dialog);
  dialog.showModal();
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export function field(label, control) {
  return el("label", {}, label, control);
}
