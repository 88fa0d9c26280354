// Nodes and subscriptions follow a reload, and a write that was acknowledged outlives the server.
import assert from "node:assert/strict";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { DataType } from "node-opcua";
import { eventually, withRondo } from "./client.js";

const [url, file, pid, web] = process.argv.slice(2);
const TRUE = { dataType: DataType.Boolean, value: true };
const edit = (before, after) => writeFileSync(file, readFileSync(file, "utf8").replace(before, after));

await withRondo(url, async ({ read, value, write, subscribe }) => {
  const gains = await subscribe("Loops.face.Tuning.gain");
  await eventually("the first gain", () => gains.length > 0);

  const good = readFileSync(file, "utf8");
  appendFileSync(file, "nonsense: 1\n");
  assert.notEqual(await write("Server.Reload", TRUE), "Good");
  assert.match(await value("Server.ReloadStatus"), /refused: .*nonsense/);
  writeFileSync(file, good);

  edit("gain: 2", "gain: 3");
  edit("  Doomed:", "  Added:");
  edit("  doomed:", "  added:");
  edit("output: Doomed", "output: Added");
  process.kill(Number(pid), "SIGHUP");
  await eventually("the reload", async () => /^reloaded/.test(await value("Server.ReloadStatus")));
  await eventually("the subscription follows the changed loop", () => gains.at(-1) === 3);
  assert.equal((await read("Tags.Doomed")).statusCode.name, "BadNodeIdUnknown");
  assert.equal((await read("Loops.doomed.Mode")).statusCode.name, "BadNodeIdUnknown");
  assert.equal(await write("Tags.Added", { dataType: DataType.Double, value: 7 }), "Good");

  const metrics = await (await fetch(`${web}/metrics`)).text();
  assert.match(metrics, /rondo_loop_actual_mode\{loop="added"} 1/);
  assert.doesNotMatch(metrics, /doomed/);

  assert.equal(await write("Loops.face.Tuning.integral_time", { dataType: DataType.Double, value: 45 }), "Good");
  assert.equal(await write("Tags.Limit", { dataType: DataType.Double, value: 660 }), "Good");
  assert.equal(await write("Tags.Goal", { dataType: DataType.Double, value: 555 }), "Good");
  process.kill(Number(pid), "SIGKILL");
  process.exit(0); // a dead server cannot close the session
});
