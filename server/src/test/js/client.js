// What the OPC UA tests share: a node-opcua session that speaks in Rondo's paths.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { AttributeIds, OPCUACertificateManager, OPCUAClient, TimestampsToReturn, UserTokenType } from "node-opcua";

/** Waits for something that the server does. The limit only keeps a failure from hanging. */
export async function eventually(what, condition) {
  for (let tries = 0; tries < 2400; tries++) {
    if (await condition()) return;
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  throw new Error(`it never happened: ${what}`);
}

/** Runs `use` with a client identity of its own: kept in `folder` if one is given, else thrown away. */
export async function withIdentity(use, folder) {
  const rootFolder = folder ?? mkdtempSync(join(tmpdir(), "rondo-client-"));
  const manager = new OPCUACertificateManager({ rootFolder, automaticallyAcceptUnknownCertificate: true });
  manager.referenceCounter++; // or the first client to disconnect disposes of it
  try {
    await use(manager);
  } finally {
    manager.referenceCounter--;
    await manager.dispose();
    if (!folder) rmSync(rootFolder, { recursive: true, force: true });
  }
}

/** Gives the helpers below and `close`. `user` is a name and password; `options` go to the client. */
export async function connect(url, clientCertificateManager, user, options = {}) {
  const client = OPCUAClient.create({ clientCertificateManager, connectionStrategy: { maxRetry: 0 }, ...options });
  try {
    await client.connect(url);
    const session = await client.createSession(user && { type: UserTokenType.UserName, ...user });
    return { ...(await helpers(session)), client, close: () => client.disconnect() };
  } catch (error) {
    await client.disconnect();
    throw error;
  }
}

/** Connects with no name, runs `test` with the helpers below, and disconnects. */
export function withRondo(url, test) {
  return withIdentity(async (identity) => {
    const rondo = await connect(url, identity);
    await test(rondo).finally(rondo.close);
  });
}

async function helpers(session) {
  const namespace = (await session.readNamespaceArray()).indexOf("urn:rondo");
  const id = (path) => `ns=${namespace};s=${path}`;
  const read = (path, attributeId = AttributeIds.Value) => session.read({ nodeId: id(path), attributeId });
  return {
    session,
    id,
    read,
    value: async (path) => (await read(path)).value.value,
    children: async (nodeId) => (await session.browse(nodeId)).references.map((one) => one.browseName.name),
    /** Gives the name of the status code. */
    write: async (path, variant, rest = {}) =>
      (await session.write({ nodeId: id(path), attributeId: AttributeIds.Value, value: { value: variant, ...rest } }))
        .name,
    /** Gives a list that fills with the node's values as they are published. */
    subscribe: async (path) => {
      const subscription = await session.createSubscription2({
        requestedPublishingInterval: 50,
        publishingEnabled: true,
      });
      const item = await subscription.monitor(
        { nodeId: id(path), attributeId: AttributeIds.Value },
        { samplingInterval: 0, queueSize: 5000 },
        TimestampsToReturn.Both,
      );
      const values = [];
      item.on("changed", (change) => values.push(change.value.value));
      return values;
    },
  };
}
