// The clients of ScadaBenchmark. Each tag counts up five times a second, so a lost change shows as a skip.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { AttributeIds, TimestampsToReturn } from "node-opcua";
import { connect, withIdentity } from "./client.js";

const [url, task] = process.argv.slice(2);
const SECONDS = 60;

async function monitor({ session, id }, first, count) {
  const subscription = await session.createSubscription2({ requestedPublishingInterval: 250, publishingEnabled: true });
  const items = Array.from({ length: count }, (_, i) => ({
    nodeId: id(`Tags.T${first + i}`),
    attributeId: AttributeIds.Value,
  }));
  return subscription.monitorItems(items, { samplingInterval: 0, queueSize: 50 }, TimestampsToReturn.Both);
}

async function subscribe(identity) {
  const clients = [];
  const seen = Array.from({ length: 10_000 }, () => []);
  for (let first = 0; first < seen.length; first += 1000) {
    clients.push(await connect(url, identity));
    (await monitor(clients.at(-1), first, 1000)).on("changed", (_, change, i) =>
      seen[first + i].push(change.value.value),
    );
  }
  await sleep(SECONDS * 1000);
  for (const values of seen) {
    assert.ok(values.length >= 5 * (SECONDS - 1) && values.every((value, i) => value === values[0] + i), `${values}`);
  }
  await Promise.all(clients.map((one) => one.close()));
}

async function reconnect(identity) {
  for (let round = 0; round < 50; round++) {
    await Promise.all(
      Array.from({ length: 10 }, async () => {
        const rondo = await connect(url, identity);
        await monitor(rondo, 0, 10);
        await rondo.close();
      }),
    );
  }
}

await withIdentity(async (identity) => {
  await (await connect(url, identity)).close(); // makes the certificate, once
  await { subscribe, reconnect }[task](identity);
});
