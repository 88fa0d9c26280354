// Every request against every role, over OPC UA and over HTTP.
import assert from "node:assert/strict";
import * as ua from "node-opcua";
import { connect } from "./client.js";
import { ALARM, ENCRYPTED, SERVER, about, account, double, http, logIn, raw, stored } from "./scada-client.js";

const RANK = { viewer: 1, operator: 2, engineer: 3 };
const UNKNOWN_EVENT = { EventId: Buffer.alloc(12) };
const WRITES = [
  ["operator", "Tags.Target", 50],
  ["operator", "Loops.main.Mode", 1],
  ["operator", "Tags.Valve", 20],
  ["engineer", "Loops.main.Tuning.gain", 2],
  ["engineer", "Server.Reload", 1],
];

const monitoring = async (rondo, nodeId) => (await rondo.events(nodeId)).item.statusCode.name;

/** Each row: the role needed, the status for those who have it, and the request. */
const OPC_UA = [
  ["viewer", "Good", async (r) => (await r.read("Tags.Temp")).statusCode.name],
  ["viewer", "Good", async (r) => (await r.session.browse(r.id("Tags"))).statusCode.name],
  ["viewer", "Good", async (r) => (await r.history(r.id("Tags.Temp"), raw())).statusCode.name],
  ["viewer", "Good", async (r) => (await r.history(SERVER, stored())).statusCode.name],
  ["viewer", "Good", (r) => monitoring(r, SERVER)],
  ["operator", "Good", async (r) => (await r.history(r.id("Audit"), stored())).statusCode.name],
  ["operator", "Good", (r) => monitoring(r, r.id("Audit"))],
  ["operator", "BadEventIdUnknown", (r) => r.call(r.id(ALARM), "Acknowledge", ...about(UNKNOWN_EVENT, ""))],
  ["operator", "BadEventIdUnknown", (r) => r.call(r.id(ALARM), "AddComment", ...about(UNKNOWN_EVENT, "x"))],
  ["operator", "Good", (r) => r.call(r.id(`${ALARM}/ShelvingState`), "TimedShelve", double(60_000))],
  ["operator", "Good", (r) => r.call(r.id(`${ALARM}/ShelvingState`), "Unshelve")],
  ...WRITES.map(([role, path, value]) => [role, "Good", (r) => r.write(path, double(value))]),
];

const id = "Tags.Level.Limit";
export const HTTP = [
  ...["tags", "alarms", "description", "history?path=Tags.Temp", "history.csv?path=Tags.Temp", "alarms.csv"].map(
    (path) => ["viewer", 200, `/api/${path}`],
  ),
  ["viewer", 200, "/metrics"],
  ["operator", 200, "/api/audit"],
  ["operator", 200, "/api/audit.csv"],
  ["operator", 422, "/api/acknowledge", { id, event: 1 }],
  ["operator", 422, "/api/comment", { id, event: 1, comment: "x" }],
  ["operator", 200, "/api/shelve", { id, duration_s: 60 }],
  ["operator", 200, "/api/unshelve", { id }],
  ...WRITES.map(([role, path, value]) => [role, 200, "/api/write", { path, value }]),
];

export async function eachRoleGetsWhatItMayAndNoMore(url, site, identity) {
  for (const role of [undefined, "viewer", "operator", "engineer"]) {
    const may = (needed) => RANK[role ?? "viewer"] >= RANK[needed];
    const rondo = await logIn(url, identity, role);
    for (const [needed, status, request] of OPC_UA) {
      assert.equal(await request(rondo), may(needed) ? status : "BadUserAccessDenied", `${role}: ${request}`);
    }
    const access = (await rondo.read("Tags.Target", ua.AttributeIds.UserAccessLevel)).value.value;
    assert.equal(access, may("operator") ? 7 : 5);
    const diagnostics = { nodeId: "i=2294", attributeId: 13, value: { value: { dataType: "Boolean", value: true } } };
    assert.equal((await rondo.session.write(diagnostics)).name, "BadUserAccessDenied");
    await rondo.close();
    for (const [needed, status, path, body] of HTTP) {
      const expected = may(needed) ? status : role ? 403 : 401;
      assert.equal((await http(site, role, path, body)).status, expected, `${role}: ${path} ${JSON.stringify(body)}`);
    }
  }
}

export async function everyPolicyWorks(url, identity) {
  const secure = ["Basic256Sha256", "Aes128_Sha256_RsaOaep", "Aes256_Sha256_RsaPss"].flatMap((policy) =>
    ["Sign", "SignAndEncrypt"].map((securityMode) => ({ securityMode, securityPolicy: ua.SecurityPolicy[policy] })),
  );
  for (const options of [{}, ...secure]) {
    const rondo = await logIn(url, identity, "operator", options);
    assert.equal(await rondo.write("Tags.Target", double(50)), "Good");
    await rondo.close();
  }
}

export async function badLoginsAndForeignSitesAreRefused(url, site, identity) {
  const swapped = { userName: account("viewer").password, password: "viewer" };
  for (const user of [{ userName: "viewer", password: "not the password" }, swapped]) {
    await assert.rejects(connect(url, identity, user, ENCRYPTED), /BadUserAccessDenied/);
  }
  assert.equal((await http(site, "stranger", "/api/tags")).status, 401);
  const write = (headers) => http(site, "operator", "/api/write", { path: "Tags.Target", value: 1 }, headers);
  assert.equal((await write({ origin: "https://elsewhere.example" })).status, 403);
  assert.equal((await write({ "content-type": "text/plain" })).status, 415);
  assert.equal((await http(site, "operator", "/api/write", { path: "Tags.Target", value: "1" })).status, 400);
  assert.equal((await (await http(site, "viewer", "/api/tags?path=Tags.Target")).json())["Tags.Target"].value, 50);
}
