// Outside the demo, a client with no name may look but not touch.
import assert from "node:assert/strict";
import { AttributeIds, DataType } from "node-opcua";
import { withRondo } from "./client.js";

await withRondo(process.argv[2], async ({ read, value, write }) => {
  assert.equal(await write("Tags.TemperatureLimit", { dataType: DataType.Double, value: 650 }), "BadUserAccessDenied");
  assert.equal(await write("Loops.rfr.Mode", { dataType: DataType.Int32, value: 0 }), "BadUserAccessDenied");
  assert.equal((await read("Tags.TemperatureLimit", AttributeIds.UserAccessLevel)).value.value, 5);
  assert.equal(await value("Tags.TemperatureLimit"), 673);
  assert.equal(await value("Loops.rfr.ActualMode"), 3);
});
