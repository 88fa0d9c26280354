// What the scripts of ScadaTest share: its users, events, method calls and history.
import assert from "node:assert/strict";
import * as ua from "node-opcua";
import { connect } from "./client.js";

export const double = (value) => ({ dataType: ua.DataType.Double, value });
export const uint32 = (value) => ({ dataType: ua.DataType.UInt32, value });
export const account = (role) => ({ userName: role, password: `${role}-päss word` });
export const ENCRYPTED = { securityMode: "SignAndEncrypt", securityPolicy: ua.SecurityPolicy.Basic256Sha256 };
export const SERVER = "i=2253";
export const ALARM = "Alarms.Tags.Level.Limit";
export const METHODS = {
  Acknowledge: "i=9111",
  AddComment: "i=9029",
  TimedShelve: "i=2949",
  Unshelve: "i=2947",
  ConditionRefresh: "i=3875",
  ConditionRefresh2: "i=12912",
};
export const REFRESH_START = "ns=0;i=2787";
export const REFRESH_END = "ns=0;i=2788";

const FIELDS = [
  ...["EventId", "EventType", "SourceName", "Time", "Message", "Severity", "Retain", "Comment", "ClientUserId"],
  ...["ActiveState.Id", "AckedState.Id", "LimitState.CurrentState", "SuppressedOrShelved", "NewValue", "OldValue"],
  "ConditionId",
];

/** The last clause names a field that no event has, which must cost no more than that field. */
export function eventFilter(where) {
  const filter = ua.constructEventFilter(FIELDS, where);
  filter.selectClauses.push(
    new ua.SimpleAttributeOperand({ typeDefinitionId: "i=2782", browsePath: ["NoSuchField"], attributeId: 13 }),
  );
  return filter;
}

const named = (variants) => Object.fromEntries(FIELDS.map((name, i) => [name, variants[i].value]));

/** A session with a few more helpers. Without a role it is anonymous. */
export async function logIn(url, identity, role, options = ENCRYPTED) {
  const rondo = await connect(url, identity, role && account(role), options);
  const { session } = rondo;
  const history = async (nodeId, historyReadDetails, { continuationPoint, ...rest } = {}) => {
    const request = { nodesToRead: [{ nodeId, continuationPoint }], historyReadDetails, ...rest };
    const response = await session.historyRead(
      new ua.HistoryReadRequest({ timestampsToReturn: ua.TimestampsToReturn.Source, ...request }),
    );
    return response.results[0];
  };
  /** Follows the continuation points, and gives the items of each page. */
  const pages = async (nodeId, details) => {
    const all = [];
    let continuationPoint;
    do {
      const page = await history(nodeId, details, { continuationPoint });
      assert.ok(page.statusCode.isGoodish(), page.statusCode.name);
      all.push(page.historyData.dataValues ?? page.historyData.events.map((one) => named(one.eventFields)));
      continuationPoint = page.continuationPoint;
    } while (continuationPoint?.length);
    return all;
  };
  return {
    ...rondo,
    history,
    pages,
    /** Gives the name of the status code. */
    call: async (objectId, method, ...inputArguments) =>
      (await session.call({ objectId, methodId: METHODS[method], inputArguments })).statusCode.name,
    /** Gives a list that fills with the node's events. */
    events: async (nodeId, where) => {
      const subscription = await session.createSubscription2({
        requestedPublishingInterval: 20,
        publishingEnabled: true,
      });
      const item = await subscription.monitor(
        { nodeId, attributeId: ua.AttributeIds.EventNotifier },
        { filter: eventFilter(where), queueSize: 0 },
        ua.TimestampsToReturn.Both,
      );
      const seen = [];
      item.on("changed", (variants) => seen.push(named(variants)));
      return { seen, subscription, item };
    },
  };
}

export const about = (event, comment) => [
  { dataType: ua.DataType.ByteString, value: event.EventId },
  { dataType: ua.DataType.LocalizedText, value: { text: comment } },
];

const HOUR = 3_600_000;
export const recently = () => ({ startTime: new Date(Date.now() - HOUR), endTime: new Date(Date.now() + HOUR) });
export const raw = (keys = {}) =>
  new ua.ReadRawModifiedDetails({ ...recently(), isReadModified: false, returnBounds: false, ...keys });
export const stored = (keys = {}) => new ua.ReadEventDetails({ ...recently(), filter: eventFilter(), ...keys });

/** Gives the response to a GET, or with a body to a POST. */
export function http(site, role, path, body, headers = {}) {
  if (role) {
    const { userName, password } = account(role);
    headers = { authorization: `Basic ${Buffer.from(`${userName}:${password}`).toString("base64")}`, ...headers };
  }
  const post = {
    method: "POST",
    body: JSON.stringify(body),
    headers: { "content-type": "application/json", ...headers },
  };
  return fetch(site + path, body ? post : { headers });
}
