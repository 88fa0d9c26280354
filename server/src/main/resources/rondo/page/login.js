import { call } from "./api.js";
import { confirm, field } from "./dialog.js";
import { button, el } from "./dom.js";
import { connect, live } from "./live.js";

function logIn() {
  const name = el("input", { required: true, autocomplete: "username" });
  const password = el("input", { required: true, type: "password", autocomplete: "current-password" });
  const send = async () => {
    await call("login", { user: name.value, password: password.value });
    await connect();
  };
  confirm("Log in", [field("User", name), field("Password", password)], send, "Log in");
}

async function logOut() {
  await call("logout", {});
  await connect();
}

/** Who is at the page, and the button to change that. */
export function userControls() {
  const { user, role } = live.session;
  return user === null ? [button("Log in", logIn)] : [`${user} (${role}) `, button("Log out", logOut)];
}
