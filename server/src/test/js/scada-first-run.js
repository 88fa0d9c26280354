// A SCADA client's first day: it gets trusted, handles an alarm, meets the limits and sees a reload.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createConnection } from "node:net";
import { join } from "node:path";
import * as ua from "node-opcua";
import { eventually, withIdentity } from "./client.js";
import {
  ALARM,
  REFRESH_END,
  REFRESH_START,
  SERVER,
  about,
  double,
  eventFilter,
  http,
  logIn,
  raw,
  stored,
  uint32,
} from "./scada-client.js";
import * as roles from "./scada-roles.js";

const [url, site, folder] = process.argv.slice(2);
const ALARMS_ONLY = ua.ofType("AlarmConditionType");

/** The test trusts the certificate once the server has rejected it. */
async function getsTrusted(identity) {
  await assert.rejects(logIn(url, identity, "viewer"), /rejected by server/);
  await eventually("the client is trusted", () =>
    logIn(url, identity, "viewer").then(
      (rondo) => rondo.close().then(() => true),
      () => new Promise((resolve) => setTimeout(resolve, 300, false)),
    ),
  );
}

async function anAlarmIsReceivedRefreshedAndAcknowledged(operator, viewer) {
  const { id, call, write, session } = operator;
  const mine = await operator.events(SERVER, ALARMS_ONLY);
  const other = await viewer.events(viewer.id("Alarms"));
  const ofLevel = (events) => events.seen.filter((one) => one.SourceName === "Tags.Level");
  const next = async (action) => {
    const before = ofLevel(mine).length;
    assert.equal(await action(), "Good");
    await eventually("an event", () => ofLevel(mine).length > before);
    return ofLevel(mine).at(-1);
  };
  const state = (one) => [one["ActiveState.Id"], one["AckedState.Id"], one.Retain, one["LimitState.CurrentState"].text];

  const high = await next(() => write("Tags.Level", double(85)));
  assert.deepEqual([...state(high), high.Severity], [true, false, true, "High", 500]);
  assert.equal(high.ConditionId.toString(), id(ALARM));
  assert.equal(high.Message.text, "Level is 85 %, above its high limit of 80 %");
  assert.equal(await operator.value(`${ALARM}/ActiveState/Id`), true);
  assert.ok((await operator.children(id(ALARM))).includes("Acknowledge"));

  await mine.item.modify({ filter: eventFilter(ALARMS_ONLY), queueSize: 0 });
  const subscription = uint32(mine.subscription.subscriptionId);
  const again = await next(() => call("i=2782", "ConditionRefresh", subscription));
  assert.deepEqual(again.EventId, high.EventId);
  await eventually("the end of the refresh", () => mine.seen.some((one) => `${one.EventType}` === REFRESH_END));
  assert.ok(mine.seen.some((one) => `${one.EventType}` === REFRESH_START));
  assert.equal(await viewer.call("i=2782", "ConditionRefresh", subscription), "BadUserAccessDenied");
  await next(() => call("i=2782", "ConditionRefresh2", subscription, uint32(mine.item.monitoredItemId)));

  const worse = await next(() => write("Tags.Level", double(95)));
  assert.deepEqual([...state(worse), worse.Severity], [true, false, true, "HighHigh", 700]);
  assert.equal(await call(id(ALARM), "Acknowledge", ...about(high, "")), "BadEventIdUnknown");
  const acked = await next(
    async () => (await session.acknowledgeCondition(worse.ConditionId, worse.EventId, "=seen")).name,
  );
  assert.deepEqual([acked["AckedState.Id"], acked.Comment.text, acked.ClientUserId], [true, "=seen", "operator"]);
  assert.equal(await call(id(ALARM), "Acknowledge", ...about(worse, "")), "BadConditionBranchAlreadyAcked");

  const shelving = id(`${ALARM}/ShelvingState`);
  assert.equal(await call(shelving, "TimedShelve", double(NaN)), "BadShelvingTimeOutOfRange");
  assert.equal(await call(shelving, "Unshelve"), "BadConditionNotShelved");
  assert.equal(await call(shelving, "TimedShelve", double(100)), "Good");
  await eventually("the shelf runs out", () => ofLevel(mine).at(-2).SuppressedOrShelved);
  assert.deepEqual(state(await next(() => write("Tags.Level", double(50)))), [false, true, false, null]);

  await eventually("the other client has it all", () => ofLevel(other).length === 6);
  assert.ok(!other.seen.some((one) => `${one.EventType}` === REFRESH_START), "a refresh is for its caller alone");
}

/** Every reference of ours leads to a node, and can be followed back. */
async function theAddressSpaceIsWhole({ session, id, read, history }) {
  const browse = async (nodeId, browseDirection) =>
    (
      await session.browse({
        nodeId,
        browseDirection,
        referenceTypeId: "References",
        includeSubtypes: true,
        resultMask: 63,
      })
    ).references;
  const seen = new Set();
  const visit = async (nodeId) => {
    const references = await browse(nodeId, ua.BrowseDirection.Forward);
    assert.equal(references.filter((one) => one.referenceTypeId.value === 40).length, 1, `the type of ${nodeId}`);
    for (const { nodeId: child, referenceTypeId } of references.filter((one) => one.nodeId.namespace > 1)) {
      const back = await browse(child, ua.BrowseDirection.Inverse);
      assert.ok(
        back.some((one) => `${one.nodeId} ${one.referenceTypeId}` === `${nodeId} ${referenceTypeId}`),
        `${child} to ${nodeId}`,
      );
      const isOtherAlarm = child.value.startsWith("Alarms.") && !child.value.startsWith(ALARM);
      if (!isOtherAlarm && !seen.has(child.value)) {
        seen.add(child.value);
        await visit(child);
      }
    }
  };
  await visit("ns=0;i=85");
  for (const path of [
    "Audit",
    "Loops.main.Mode.EnumStrings",
    "Tags.Level.EURange",
    `${ALARM}/LimitState/CurrentState/Id`,
  ])
    assert.ok(seen.has(path), path);
  for (const path of ["Tags.Level.Nothing", `${ALARM}/Nothing`, `${ALARM}/`, "Alarms.Nothing", "Tags."]) {
    assert.equal((await read(path)).statusCode.name, "BadNodeIdUnknown", path);
  }
  const { targets } = await session.translateBrowsePath(ua.makeBrowsePath("i=85", "/2:Tags/2:Level.EURange"));
  assert.equal(`${targets[0].targetId}`, id("Tags.Level.EURange"));
  assert.equal((await read("Loops.main.Timing.Runs", ua.AttributeIds.Historizing)).value.value, false);
  assert.equal((await history(id("Loops.main.Timing.Runs"), raw())).statusCode.name, "BadHistoryOperationUnsupported");
}

async function aPercentDeadbandIsOfTheRange({ session, id, write }) {
  const subscription = await session.createSubscription2({ requestedPublishingInterval: 20, publishingEnabled: true });
  const filter = new ua.DataChangeFilter({ trigger: 1, deadbandType: ua.DeadbandType.Percent, deadbandValue: 20 });
  const item = await subscription.monitor(
    { nodeId: id("Tags.Spare"), attributeId: 13 },
    { samplingInterval: 0, queueSize: 9, filter },
    0,
  );
  const values = [];
  item.on("changed", (change) => values.push(change.value.value));
  for (const value of [2, 4]) assert.equal(await write("Tags.Spare", double(value)), "Good");
  await eventually("the large change", () => values.includes(4));
  assert.ok(!values.includes(2));
  await subscription.terminate();
}

async function aSecondValueWaitsForTheDeviceToTakeTheFirst({ session, id, value }) {
  const mode = ["Loops.main.Mode", await value("Loops.main.Mode")];
  const nodes = [
    ["Loops.main.Mode", 1],
    ["Tags.Valve", 11],
    ["Tags.Valve", 12],
    ["Tags.Valve", 13],
  ];
  const write = ([path, number]) => ({ nodeId: id(path), attributeId: 13, value: { value: double(number) } });
  const statuses = await session.write(nodes.map(write));
  assert.deepEqual(
    statuses.map((one) => one.name),
    Array(4).fill("Good"),
  );
  await session.write(write(mode));
}

async function aCommandIsAudited(operator, viewer) {
  const { seen } = await operator.events(operator.id("Audit"));
  assert.equal(await viewer.write("Tags.Target", double(70)), "BadUserAccessDenied");
  const find = () => seen.find((one) => one.NewValue === "70");
  await eventually("an audit event", find);
  const { ClientUserId, SourceName, OldValue, NewValue } = find();
  assert.deepEqual([ClientUserId, SourceName, OldValue, NewValue], ["viewer", "Tags.Target", "50", "70"]);
}

async function aReloadIsFollowed(engineer) {
  const spare = await engineer.subscribe("Tags.Spare");
  const file = join(folder, "server.yaml");
  const edited = readFileSync(file, "utf8")
    .replace(/ {2}Old:.*/, "  New: {range: [0, 10], initial: 9, alarms: {hi: 8}}")
    .replace("Spare: {range: [0, 10]", "Spare: {range: [0, 20]")
    .replace("period: 200ms", "period: 300ms");
  writeFileSync(file, edited);
  assert.equal(await engineer.write("Server.Reload", double(1)), "Good");
  assert.equal((await engineer.read("Tags.Old")).statusCode.name, "BadNodeIdUnknown");
  assert.equal(await engineer.value("Alarms.Tags.New.Limit/ActiveState/Id"), true);
  assert.equal((await engineer.value("Tags.Spare.EURange")).high, 20);
  assert.equal(await engineer.write("Tags.Spare", double(15)), "Good");
  await eventually("the item follows its new tag", () => spare.includes(15));
  assert.equal((await engineer.pages(engineer.id("Tags.New"), raw()))[0][0].value.value, 9);
  assert.equal(await engineer.write("Loops.main.Mode", double(0)), "Good");
  assert.match(await (await http(site, "viewer", "/metrics")).text(), /rondo_loop_mode\{loop="main"} 0/);
}

async function limitsAreKept({ session, id }) {
  const send = (request) =>
    new Promise((resolve) =>
      session.performMessageTransaction(request, (error, reply) => resolve(error?.message ?? reply)),
    );
  const forEvents = {
    itemToMonitor: { nodeId: SERVER, attributeId: 12 },
    requestedParameters: { filter: eventFilter() },
  };
  const subscribe = () => send(new ua.CreateSubscriptionRequest({ requestedPublishingInterval: 60_000 }));
  const { subscriptionId } = await subscribe();
  const monitor = (count, queueSize) => {
    const item = { itemToMonitor: { nodeId: id("Tags.Target"), attributeId: 13 }, requestedParameters: { queueSize } };
    const itemsToCreate = Array(count).fill({ ...item, monitoringMode: ua.MonitoringMode.Reporting });
    return send(new ua.CreateMonitoredItemsRequest({ subscriptionId, timestampsToReturn: 0, itemsToCreate }));
  };
  assert.equal((await monitor(1, 60_000)).results[0].revisedQueueSize, 1000);
  const itemsToCreate = Array(201).fill(forEvents);
  assert.match(
    await send(new ua.CreateMonitoredItemsRequest({ subscriptionId, itemsToCreate })),
    /BadTooManyMonitoredItems/,
  );
  assert.match(await monitor(10_001, 1), /BadTooManyOperations/);
  await monitor(10_000, 1);
  await monitor(10_000, 1);
  const statuses = (await monitor(5000, 1)).results.map((one) => one.statusCode.name);
  assert.deepEqual(statuses.slice(-2), ["Good", "BadTooManyMonitoredItems"]);
  for (let i = 1; i < 100; i++) assert.ok((await subscribe()).subscriptionId);
  assert.match(await subscribe(), /BadTooManySubscriptions/);
  const nodesToRead = Array(101).fill({ nodeId: id("Tags.Temp") });
  assert.match(
    await send(new ua.HistoryReadRequest({ nodesToRead, historyReadDetails: raw() })),
    /BadTooManyOperations/,
  );
  const many = (count) => Array(count).fill({ nodeId: id("Tags.Temp"), attributeId: 13 });
  assert.match(await send(new ua.ReadRequest({ nodesToRead: many(10_001) })), /BadTooManyOperations/);
  assert.match(await send(new ua.WriteRequest({ nodesToWrite: many(10_001) })), /BadTooManyOperations/);
  assert.match(await send(new ua.BrowseRequest({ nodesToBrowse: many(251) })), /BadTooManyOperations/);
  assert.match(await send(new ua.CallRequest({ methodsToCall: Array(251).fill({}) })), /BadTooManyOperations/);
  assert.doesNotMatch(`${(await session.read({ nodeId: "i=2269" })).value.value}`, /Standard/);
}

async function connectionsAreLimited() {
  const sockets = Array.from({ length: 120 }, () => createConnection(new URL(url).port, "127.0.0.1"));
  await Promise.all(sockets.map((socket) => once(socket, "connect")));
  sockets.at(-1).write("HELF");
  const [reply] = await once(sockets.at(-1), "data");
  assert.equal(reply.readUInt32LE(8), ua.StatusCodes.BadTcpServerTooBusy.value);
  sockets.forEach((socket) => socket.destroy());
}

await withIdentity(
  async (identity) => {
    await getsTrusted(identity);
    await roles.everyPolicyWorks(url, identity);
    const [viewer, operator, engineer] = [
      await logIn(url, identity, "viewer"),
      await logIn(url, identity, "operator"),
      await logIn(url, identity, "engineer"),
    ];
    await anAlarmIsReceivedRefreshedAndAcknowledged(operator, viewer);
    await roles.eachRoleGetsWhatItMayAndNoMore(url, site, identity);
    await roles.badLoginsAndForeignSitesAreRefused(url, site, identity);
    await aCommandIsAudited(operator, viewer);
    await theAddressSpaceIsWhole(operator);
    await aPercentDeadbandIsOfTheRange(operator);
    await aSecondValueWaitsForTheDeviceToTakeTheFirst(operator);
    await aReloadIsFollowed(engineer);
    const greedy = await logIn(url, identity, "viewer", {});
    await limitsAreKept(greedy).finally(greedy.close);
    await connectionsAreLimited();

    // For the next run: some history, and an alarm that came and went unseen.
    for (const level of [1, 2, 3, 88, 4]) assert.equal(await operator.write("Tags.Level", double(level)), "Good");
    await eventually("the alarm has cleared", async () =>
      /is 4 %/.test((await operator.value(`${ALARM}/Message`)).text),
    );
    await operator.history(SERVER, stored());
    await operator.history(operator.id("Tags.Level"), raw());
    await Promise.all([viewer, operator, engineer].map((one) => one.close()));
  },
  join(folder, "client"),
);
