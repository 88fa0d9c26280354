// An oven behind node-opcua, with the small limits of a PLC. Its argument is a folder for its
// certificates. It prints its port, then answers each line of its input with one.
import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { AttributeIds, DataType, OPCUACertificateManager, OPCUAServer, SecurityPolicy, StatusCodes } from "node-opcua";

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
};

const folder = process.argv[2];
const nodes = {};
const reads = {};
const writes = [];
let server;

function set(name, value, status) {
  nodes[name].setValueFromSource({ dataType: DataType[VARIABLES[name][0]], value }, status);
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
  const namespace = space.registerNamespace("urn:test:oven");
  for (const [name, [dataType, value, writable]] of Object.entries(VARIABLES)) {
    const accessLevel = writable ? "CurrentRead | CurrentWrite" : "CurrentRead";
    nodes[name] = namespace.addVariable({
      organizedBy: space.rootFolder.objects,
      browseName: name,
      nodeId: `s=${name}`,
      dataType,
      accessLevel,
      userAccessLevel: accessLevel,
      minimumSamplingInterval: 50,
    });
    set(name, value, name === "Doubtful" ? StatusCodes.UncertainSensorNotAccurate : undefined);
  }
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
