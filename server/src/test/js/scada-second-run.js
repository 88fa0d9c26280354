// After the server was killed, and started again with only what it offers beyond loopback.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as ua from "node-opcua";
import { eventually, withIdentity } from "./client.js";
import { ALARM, SERVER, about, double, http, logIn, raw, recently, stored, uint32 } from "./scada-client.js";
import { HTTP } from "./scada-roles.js";

const [url, site, folder] = process.argv.slice(2);
const shown = (values) => values.map((one) => (one.statusCode.isGoodish() ? one.value.value : one.statusCode.name));

async function nothingIsOpenToStrangers(identity, { client }) {
  for (const endpoint of await client.getEndpoints()) {
    assert.equal(endpoint.securityMode, ua.MessageSecurityMode.SignAndEncrypt);
    assert.deepEqual(
      endpoint.userIdentityTokens.map((one) => one.tokenType),
      [ua.UserTokenType.UserName],
    );
  }
  await assert.rejects(logIn(url, identity, undefined));
  await assert.rejects(logIn(url, identity, "viewer", {}));
  for (const [, , path, body] of HTTP) assert.equal((await http(site, undefined, path, body)).status, 401, path);
  assert.deepEqual(Object.keys(await (await http(site, undefined, "/health")).json()), ["status"]);
  assert.equal((await http(site, "viewer", "/metrics")).status, 200);
}

async function theUnacknowledgedAlarmIsStillThere({ events, call, id }) {
  const { seen, subscription } = await events(SERVER);
  assert.equal(await call("i=2782", "ConditionRefresh", uint32(subscription.subscriptionId)), "Good");
  const find = () => seen.find((one) => one.SourceName === "Tags.Level");
  await eventually("the alarm", find);
  assert.deepEqual([find()["ActiveState.Id"], find()["AckedState.Id"]], [false, false]);
  assert.equal(await call(id(ALARM), "Acknowledge", ...about(find(), "after the restart")), "Good");
}

async function historySpansTheRestart({ id, write, pages, history }) {
  const level = id("Tags.Level");
  for (const value of [5, 6]) assert.equal(await write("Tags.Level", double(value)), "Good");
  const expected = [10, 85, 95, 50, 1, 2, 3, 88, 4, "BadDataLost", 4, 5, 6];
  const paged = await pages(level, raw({ numValuesPerNode: 4 }));
  assert.deepEqual(
    paged.map((page) => page.length),
    [4, 4, 4, 1],
  );
  assert.deepEqual(shown(paged.flat()), expected);

  const { startTime, endTime } = recently();
  const backwards = await pages(level, raw({ startTime: endTime, endTime: startTime, numValuesPerNode: 5 }));
  assert.deepEqual(shown(backwards.flat()), expected.toReversed());
  const bounded = await pages(level, raw({ startTime: new Date(), returnBounds: true }));
  assert.deepEqual(shown(bounded.flat()), [6, "BadBoundNotFound"]);

  const { continuationPoint } = await history(level, raw({ numValuesPerNode: 1 }));
  await history(level, raw(), { continuationPoint, releaseContinuationPoints: true });
  assert.equal((await history(level, raw(), { continuationPoint })).statusCode.name, "BadContinuationPointInvalid");

  for (const [aggregate, value] of [
    ["i=2342", 353 / 12],
    ["i=2346", 1],
    ["i=2347", 95],
  ]) {
    const details = new ua.ReadProcessedDetails({ ...recently(), processingInterval: 0, aggregateType: [aggregate] });
    const [[result]] = await pages(level, details);
    assert.ok(Math.abs(result.value.value - value) < 1e-9, `${aggregate} is ${result.value.value}`);
    assert.match(result.statusCode.name, /^UncertainDataSubNormal/);
  }

  const events = (await pages(SERVER, stored({ numValuesPerNode: 3 }))).flat();
  assert.deepEqual(events, (await pages(SERVER, stored())).flat());
  const comments = new Set(events.map((one) => one.Comment.text));
  assert.ok(comments.has("=seen") && comments.has("after the restart"));
}

async function aRemovedUserLosesTheSession(identity) {
  const viewer = await logIn(url, identity, "viewer");
  const file = join(folder, "data", "users.yaml");

  // Past node-opcua's session, which would hold the request back and try to log in again for ever.
  const mayRead = () =>
    new Promise((resolve) => {
      const request = new ua.ReadRequest({
        requestHeader: { authenticationToken: viewer.session.authenticationToken },
        nodesToRead: [{ nodeId: viewer.id("Tags.Level"), attributeId: ua.AttributeIds.Value }],
      });
      viewer.client.performMessageTransaction(request, (error, reply) =>
        resolve(!error && reply.results[0].statusCode.isGood()),
      );
    });
  assert.ok(await mayRead());
  writeFileSync(file, readFileSync(file, "utf8").replace(/ {2}"viewer".*\n/, ""));
  await eventually("the session ends", async () => !(await mayRead()));
  assert.equal((await http(site, "viewer", "/metrics")).status, 401);
}

await withIdentity(
  async (identity) => {
    const operator = await logIn(url, identity, "operator");
    await nothingIsOpenToStrangers(identity, operator);
    await theUnacknowledgedAlarmIsStillThere(operator);
    await historySpansTheRestart(operator);
    await aRemovedUserLosesTheSession(identity);
    await operator.close();
  },
  join(folder, "client"),
);
process.exit(); // the removed user's client has no session left to close
