// An oven behind node-opcua, with the small limits of a PLC. Its argument is a folder for its
// certificates. It prints its port, then answers each line of its input with one.
import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import {
  AttributeIds,
  DataType,
  ensureDatatypeExtracted,
  MonitoredItem,
  OPCUACertificateManager,
  OPCUAServer,
  resolveNodeId,
  SecurityPolicy,
  ServerState,
  ServiceFault,
  StatusCodes,
} from "node-opcua";

const LAG_SECONDS = 0.3;
const VARIABLES = {
  Temp: ["Double", 20],
  Heater: ["Float", 0, "writable"],
  Steps: ["Int16", 0, "writable"],
  Running: ["Boolean", false, "writable"],
  Count: ["UInt32", 0],
  Fixed: ["Float", 0.85],
  Slow: ["Double", 1],
  Doubtful: ["Double", 1],
  Text: ["String", "hot"],
  Zones: ["Float", [10, 11, 12], "writable"],
};

const folder = process.argv[2];
const nodes = {};
const reads = {};
const writes = [];
let server;
let namespace;
let unpublishedLimit = Infinity;

// A node that is stuck is no longer sampled, though keep-alives go on.
const record = MonitoredItem.prototype.recordValue;
MonitoredItem.prototype.recordValue = function (...given) {
  return !this.node?.stuck && record.apply(this, given);
};

function set(name, value, status) {
  const arrayType = Array.isArray(value) ? "Array" : "Scalar";
  nodes[name].setValueFromSource({ dataType: DataType[VARIABLES[name][0]], arrayType, value }, status);
}

function add(name) {
  const [dataType, value, writable] = VARIABLES[name];
  const accessLevel = writable ? "CurrentRead | CurrentWrite" : "CurrentRead";
  nodes[name] = namespace.addVariable({
    organizedBy: namespace.addressSpace.rootFolder.objects,
    browseName: name,
    nodeId: `s=${name}`,
    dataType,
    valueRank: Array.isArray(value) ? 1 : -1,
    accessLevel,
    userAccessLevel: accessLevel,
    minimumSamplingInterval: 50,
  });
  set(name, value, name === "Doubtful" ? StatusCodes.UncertainSensorNotAccurate : undefined);
}

function addType(browseName, members) {
  const partialDefinition = Object.entries(members).map(([name, dataType]) => ({ name, dataType, valueRank: -1 }));
  const type = namespace.createDataType({ browseName, isAbstract: false, subtypeOf: "Structure", partialDefinition });
  const encoding = { name: "Default Binary", namespaceIndex: 0 };
  namespace.addObject({ browseName: encoding, typeDefinition: "DataTypeEncodingType", encodingOf: type });
  return type.nodeId;
}

async function addDamper() {
  const space = namespace.addressSpace;
  const drive = addType("Drive", { On: resolveNodeId("Boolean"), Percent: resolveNodeId("Float") });
  const dataType = addType("DamperType", { Cycles: resolveNodeId("Int32"), Drive: drive });
  delete space.$$extraDataTypeManager;
  await ensureDatatypeExtracted(space);
  const value = space.constructExtensionObject(dataType, { cycles: 7, drive: { on: true, percent: 42.5 } });
  namespace
    .addVariable({ nodeId: "s=Damper", browseName: "Damper", organizedBy: space.rootFolder.objects, dataType })
    .setValueFromSource({ dataType: "ExtensionObject", value });
}

function enforceLimit() {
  const serve = server.on_request.bind(server);
  server.on_request = (message, channel) => {
    const ours = (message.request.nodesToRead ?? []).filter(({ nodeId }) => nodeId.namespace > 0);
    if (ours.length <= unpublishedLimit) return serve(message, channel);
    const responseHeader = { serviceResult: StatusCodes.BadTooManyOperations };
    return channel.send_response("MSG", new ServiceFault({ responseHeader }), message);
  };
}
const get = (name) => nodes[name].readValue().value.value;

function note(request) {
  for (const { nodeId, attributeId } of request.nodesToRead ?? []) {
    if (attributeId === AttributeIds.Value) reads[nodeId.value] = (reads[nodeId.value] ?? 0) + 1;
  }
  for (const { nodeId, value } of request.nodesToWrite ?? []) {
    const stamped = value.sourceTimestamp || value.serverTimestamp ? " stamped" : "";
    writes.push(`${nodeId.value} ${DataType[value.value.dataType]} ${value.value.value}${stamped}`);
  }
}

async function start(port, otherNamespaces) {
  const certificates = (name) =>
    new OPCUACertificateManager({
      rootFolder: `${folder}/${name}`,
      automaticallyAcceptUnknownCertificate: true,
    });
  server = new OPCUAServer({
    port,
    host: "127.0.0.1",
    hostname: "localhost",
    serverCertificateManager: certificates("server"),
    userCertificateManager: certificates("users"),
    securityPolicies: [SecurityPolicy.None, SecurityPolicy.Basic256Sha256, SecurityPolicy.Aes256_Sha256_RsaPss],
    userManager: { isValidUser: (user, password) => user === "apc" && password === "open sesame" },
    serverCapabilities: {
      maxSessions: 100,
      operationLimits: { maxNodesPerRead: 3, maxNodesPerWrite: 1, maxMonitoredItemsPerCall: 2 },
    },
  });
  await server.initialize();
  const space = server.engine.addressSpace;
  otherNamespaces.forEach((uri) => space.registerNamespace(uri));
  namespace = space.registerNamespace("urn:test:oven");
  Object.keys(VARIABLES).forEach(add);
  enforceLimit();
  server.on("request", note);
  await server.start();
}

function heat() {
  let before = performance.now();
  return setInterval(() => {
    const seconds = (performance.now() - before) / 1000;
    before = performance.now();
    set("Temp", get("Temp") - (20 + get("Heater") - get("Temp")) * Math.expm1(-seconds / LAG_SECONDS));
  }, 10);
}

const probe = createServer().listen(0, "127.0.0.1");
await once(probe, "listening");
const port = probe.address().port;
await once(probe.close(), "close");
await start(port, []);
let heating = heat();

const answers = {
  heater: () => get("Heater"),
  reads: (name) => reads[name] ?? 0,
  writes: () => writes.splice(0).join(", "),
  sessions: () => server.currentSessionCount,
  state: (name) => server.engine.setServerState(ServerState[name]),
  limit: (count) => (unpublishedLimit = Number(count)),
  damper: addDamper,
  stick: (name) => (nodes[name].stuck = true),
  remove: (name) => namespace.deleteNode(nodes[name]),
  // Steps comes back from a download, with this type.
  download(dataType) {
    VARIABLES.Steps[0] = dataType;
    add("Steps");
  },
  latch(count) {
    set("Slow", Number(count));
    set("Count", Number(count));
  },
  // It comes back with the oven's namespace at another index.
  async restart() {
    clearInterval(heating);
    await server.shutdown(0);
    await start(port, ["urn:test:newcomer"]);
    heating = heat();
  },
};

console.log(`= ${port}`);
for await (const line of createInterface({ input: process.stdin })) {
  const [request, argument] = line.split(" ");
  console.log(`= ${await answers[request](argument)}`);
}
process.exit(0);
