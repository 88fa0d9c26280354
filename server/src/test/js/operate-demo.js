// Operates the reactor demo at rich feed, as a SCADA client would.
import assert from "node:assert/strict";
import { DataType, StatusCodes, VariantArrayType } from "node-opcua";
import { eventually, withRondo } from "./client.js";

const LIMIT = "Tags.TemperatureLimit";
const double = (value) => ({ dataType: DataType.Double, value });
const int32 = (value) => ({ dataType: DataType.Int32, value });
const int64 = (high, low) => ({ dataType: DataType.Int64, arrayType: VariantArrayType.Scalar, value: [high, low] });

async function browses({ id, value, children }) {
  assert.ok((await children("i=85")).includes("Tags"));
  assert.ok((await children(id("Tags"))).includes("TempFaceA"));
  for (const name of ["Mode", "ActualMode", "Status", "Tuning", "Diagnostics", "Proposed", "Timing"]) {
    assert.ok((await children(id("Loops.rfr"))).includes(name), name);
  }
  assert.deepEqual((await children(id(LIMIT))).sort(), ["EURange", "EngineeringUnits"]);
  assert.equal((await value(`${LIMIT}.EURange`)).high, 800);
  assert.equal((await value(`${LIMIT}.EngineeringUnits`)).displayName.text, "K");
  assert.equal(typeof (await value("Tags.FlowForward")), "boolean");
  assert.equal((await value("Loops.rfr.Diagnostics.TemperatureLimitPrediction")).length, 60);
}

async function badWritesAreRefused({ value, write }) {
  const array = { dataType: DataType.Double, arrayType: VariantArrayType.Array, value: [650] };
  assert.equal(await write(LIMIT, double(NaN)), "BadOutOfRange");
  assert.equal(await write(LIMIT, double(900)), "BadOutOfRange");
  assert.equal(await write(LIMIT, array), "BadTypeMismatch");
  assert.equal(await write(LIMIT, { dataType: DataType.String, value: "650" }), "BadTypeMismatch");
  assert.equal(await write(LIMIT, int64(0x10000000, 1)), "BadTypeMismatch");
  assert.equal(await write(LIMIT, double(650), { statusCode: StatusCodes.BadSensorFailure }), "BadWriteNotSupported");
  assert.equal(await write("Tags.TempFaceA", double(500)), "BadNotWritable");
  assert.equal(await write("Tags.HeaterPower", double(100)), "BadInvalidState");
  assert.equal(await write("Loops.rfr.Mode", int32(4)), "BadOutOfRange");
  assert.equal(await write("Loops.rfr.Mode", double(1.5)), "BadTypeMismatch");
  assert.equal(await value(LIMIT), 673);
}

async function thePlantFollowsTheLimit({ subscribe, value, write }) {
  const counts = await subscribe("Tags.HalfCycleCount");
  const face = await subscribe("Tags.TempFaceA");
  const settlesAt = (kelvin) => {
    const from = face.length;
    const mean = () => face.slice(-40).reduce((sum, one) => sum + one) / 40;
    return eventually(`the face at ${kelvin} K`, () => face.length > from + 40 && Math.abs(mean() - kelvin) < 10);
  };
  await settlesAt(668);
  assert.equal(await write(LIMIT, { dataType: DataType.UInt16, value: 630 }, { sourceTimestamp: new Date() }), "Good");
  assert.equal(await value(LIMIT), 630);
  await settlesAt(625);
  assert.equal(new Set(counts).size, counts.at(-1) - counts[0] + 1, "every reversal is published");
}

async function manualAndTuningWork({ read, value, write }) {
  assert.equal(await write("Loops.rfr.Tuning.limits.OutletLimit.weight", int64(0, 50)), "Good");
  assert.equal(await value("Loops.rfr.Tuning.limits.OutletLimit.weight"), 50);
  assert.equal(await write("Loops.rfr.Mode", double(1)), "Good");
  assert.equal(await value("Loops.rfr.ActualMode"), 1);
  assert.equal((await read("Loops.rfr.Proposed.HeaterPower")).statusCode.name, "BadOutOfService");
  assert.equal(await write("Tags.HeaterPower", { dataType: DataType.Float, value: 123.5 }), "Good");
  await eventually("the heater reads back", async () => (await value("Tags.HeaterPower")) === 123.5);
}

await withRondo(process.argv[2], async (rondo) => {
  await browses(rondo);
  await badWritesAreRefused(rondo);
  await thePlantFollowsTheLimit(rondo);
  await manualAndTuningWork(rondo);
});
