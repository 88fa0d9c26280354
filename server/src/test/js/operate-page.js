// An operator's shift on the page, at tablet width, and by keyboard alone once a control has the focus.
import assert from "node:assert/strict";
import { withPage } from "./browser.js";

const [url, password, serverPid] = process.argv.slice(2);
const MARKUP = "<img src=x onerror=alert(1)>";

await withPage({ width: 768, height: 1024 }, async (page, errors) => {
  const press = (name) => page.getByRole("button", { name, exact: true }).first().press("Enter");
  const shows = (path, text) => page.locator(`[data-path="${path}"]`, { hasText: text }).waitFor();
  const answers = async (text) => {
    await page.locator("dialog [role=status]", { hasText: text }).waitFor();
    await page.keyboard.press("Escape");
    await page.locator("dialog").waitFor({ state: "detached" });
  };
  const enter = (text) => page.keyboard.type(`${text}\n`);
  const logIn = async (attempt) => {
    await press("Log in");
    await page.keyboard.type("olga");
    await page.keyboard.press("Tab");
    await enter(attempt);
  };

  const fitsATablet = async () => {
    const spilling = await page.evaluate(() =>
      [document.documentElement, ...document.querySelectorAll("td")]
        .filter((one) => one.scrollWidth > one.clientWidth + 1)
        .map((one) => one.textContent),
    );
    assert.deepEqual(spilling, []);
  };

  await page.goto(url);
  await shows("Tags.OutletLimit", "mol/m3");
  await fitsATablet();
  await page.getByRole("link", { name: "rfr" }).press("Enter");
  await shows("Loops.rfr.ActualMode", "Auto");
  assert.ok(await page.getByRole("button", { name: "Change TemperatureLimit" }).isDisabled(), "a viewer cannot write");
  await fitsATablet();

  await logIn("not the password");
  await answers("wrong name or password");
  await logIn(password);
  await page.getByText("olga (operator)").waitFor();

  await press("Change TemperatureLimit");
  await page.keyboard.type("720");
  await page.getByText("From 673 K to 720 K").waitFor();
  await page.keyboard.press("Enter");
  await answers("Accepted: 720 K");
  await shows("Tags.TemperatureLimit", "720.0 K");

  await press("Change HeaterPower");
  await enter("100");
  await answers("Refused: loop rfr is in Auto; outputs can be written only in Manual");

  await press("Shadow");
  await page.getByText("From Auto to Shadow").waitFor();
  await page.keyboard.press("Enter");
  await answers("Accepted: Shadow");
  await shows("Loops.rfr.ActualMode", "Shadow");

  await page.getByRole("link", { name: "Alarms" }).press("Enter");
  const alarm = page.getByRole("row", { name: /TemperatureLimit/ });
  await alarm.locator(".priority.unacknowledged").waitFor();
  await alarm.getByRole("button", { name: "Acknowledge" }).press("Enter");
  await enter(MARKUP);
  await alarm.getByText("Active, acknowledged").waitFor();
  await alarm.getByText(MARKUP).waitFor();
  await alarm.getByRole("button", { name: "Shelve" }).press("Enter");
  await page.locator("dialog").getByRole("button", { name: "Shelve" }).press("Enter");
  await alarm.getByText("shelved until").waitFor();
  await fitsATablet();

  await page.getByRole("link", { name: "Audit" }).press("Enter");
  await page.getByRole("row", { name: /olga.*write Tags.TemperatureLimit 673 720 accepted/ }).waitFor();
  await fitsATablet();
  await page.getByRole("link", { name: "Tags" }).press("Enter");
  await page.getByText(MARKUP).waitFor();
  assert.deepEqual(errors, []);

  process.kill(Number(serverPid));
  await page.getByText("No connection to the server").waitFor();
  assert.ok(await page.locator("body.stale").count());
  // The browser itself logs a connection that it has lost. The page must add nothing to that.
  errors.splice(0, Infinity, ...errors.filter((error) => !error.startsWith("Failed to load resource: net::")));
  page.removeAllListeners("console");
});
