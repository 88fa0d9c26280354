// A newcomer watches the demo and disturbs it; then a report is opened from the disk.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { withPage } from "./browser.js";

const [url, report] = process.argv.slice(2);

await withPage({ width: 1280, height: 900 }, async (page) => {
  await page.goto(url);
  await page.locator("figure", { hasText: "Profile" }).waitFor();
  await page.getByLabel("What fails").selectOption("TempFaceA");
  await page.getByRole("button", { name: "Inject" }).click();
  await page.locator('.bad[data-path="Tags.TempFaceA"]').waitFor();
  await page.locator("#strip .priority").waitFor();

  await page.getByLabel("Plant parameter").selectOption("inlet_mean");
  await page.getByLabel("Its new value").fill("-1");
  await page.getByRole("button", { name: "Disturb" }).click();
  await page.getByText(/Refused: .*must be at least 0/).waitFor();

  await page.getByRole("button", { name: "Pause" }).click();
  await page.getByText("Paused.").waitFor();
  const count = async () =>
    (await (await page.request.get(`${url}api/tags?path=Tags.HalfCycleCount`)).json())["Tags.HalfCycleCount"].time;
  const pausedAt = await count();
  await page.waitForTimeout(600);
  assert.equal(await count(), pausedAt);

  const trend = await page.locator(".u-over").first().boundingBox();
  await page.mouse.move(trend.x + 100, trend.y + 50);
  await page.mouse.down();
  await page.mouse.move(trend.x + 300, trend.y + 50, { steps: 4 });
  await page.mouse.up();
  await page.getByText("Not live.").waitFor();

  const requests = [];
  await page.goto("about:blank");
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(report).href);
  await page
    .locator("figure", { hasText: /HeaterPower, load-steps.*HeaterPower, load-steps-linearised/ })
    .locator("canvas")
    .waitFor();
  assert.deepEqual(requests, [pathToFileURL(report).href], "a report needs no other file");
});
