// The tutorial's last step: watch the proposals in Shadow, then request Auto.
import assert from "node:assert/strict";
import { DataType } from "node-opcua";
import { eventually, withRondo } from "./client.js";

await withRondo(process.argv[2], async ({ value, write }) => {
  const gap = async (a, b) => Math.abs((await value(a)) - (await value(b)));
  await eventually("a proposed move", async () => (await gap("Loops.mpc.Proposed.Steam", "Tags.Steam")) > 1e-4);
  await eventually("the new setpoint", async () => (await gap("Tags.Bottom", "Tags.BottomSetpoint")) > 0.1);
  assert.equal(await value("Loops.mpc.ActualMode"), 2);
  assert.equal(await write("Loops.mpc.Mode", { dataType: DataType.Int32, value: 3 }), "Good");
  await eventually("Auto", async () => (await value("Loops.mpc.ActualMode")) === 3);
  for (const output of ["Tags.Top", "Tags.Bottom"]) {
    await eventually(`${output} at its setpoint`, async () => (await gap(output, `${output}Setpoint`)) < 0.05);
  }
});
