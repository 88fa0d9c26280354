"""What the ua_ scripts share. Usage: SCRIPT FOLDER configure, or SCRIPT FOLDER TASK URL."""

import asyncio
import contextlib
import json
import logging
import sys
from pathlib import Path

import asyncua
from asyncua import ua
from asyncua.ua.ua_binary import struct_from_binary

FOLDER = Path(sys.argv[1])
IDS = ua.ObjectIds
EVENTS = ua.AttributeIds.EventNotifier


def save(config):
    ports = {"opcua": {"port": 0}, "web": {"port": 0}, "security": {"anonymous": "operate"}}
    (FOLDER / "server.yaml").write_text(json.dumps({"version": 1} | ports | config, indent=0))


def main(config, **tasks):
    """Each task is a list of checks, which run in turn."""
    logging.getLogger("asyncua").setLevel(logging.CRITICAL)
    if sys.argv[2] == "configure":
        save(config)
        return
    for check in tasks[sys.argv[2]]:
        print(check.__name__, flush=True)
        asyncio.run(asyncio.wait_for(check(), 120))


def field(path, of=IDS.BaseEventType, attribute=ua.AttributeIds.Value, index_range=None):
    names = [ua.QualifiedName(name) for name in path.split("/")] if path else None
    return ua.SimpleAttributeOperand(ua.NodeId(of), names, attribute, index_range)


def event_filter(select, *where):
    """An element of the where clause is its operator's name, followed by its operands."""
    return ua.EventFilter(
        [field(one) if isinstance(one, str) else one for one in select],
        ua.ContentFilter(
            [ua.ContentFilterElement(ua.FilterOperator[one[0]], list(one[1:])) for one in where]
        ),
    )


async def refusal(request):
    try:
        await request
    except ua.UaStatusCodeError as error:
        return type(error).__name__
    return None


class Session:
    """Publishes only when told to, so that a check knows what waits in each queue."""

    def __init__(self, client, namespace):
        self.client, self.namespace, self.services = client, namespace, client.uaclient
        self.subscription, self.heard, self.unacknowledged = None, {}, []

    def id(self, name):
        return ua.NodeId(name, self.namespace if isinstance(name, str) else 0)

    def node(self, name):
        return self.client.get_node(self.id(name))

    async def ask(self, service, parameters):
        request = getattr(ua, service + "Request")()
        request.Parameters = parameters
        answer = await self.services.protocol.send_request(request, 60)
        return struct_from_binary(getattr(ua, service + "Response"), answer).Parameters

    async def write(self, *pairs):
        nodes = [self.id(name) for name, _ in pairs]
        values = [ua.DataValue(ua.Variant(value)) for _, value in pairs]
        results = await self.services.write_attributes(nodes, values, ua.AttributeIds.Value)
        return [one.name for one in results]

    async def count(self, name, values):
        """Writes each value in a millisecond of its own."""
        for value in values:
            assert await self.write((name, float(value))) == ["Good"]
            await asyncio.sleep(0.002)

    async def reload(self, config):
        save(config)
        assert await self.write(("Server.Reload", True)) == ["Good"]

    async def subscribe(self):
        asked = ua.CreateSubscriptionParameters(50, 20000, 2, 0, True, 0)
        self.subscription = (await self.ask("CreateSubscription", asked)).SubscriptionId

    def parameters(self, handle, wanted=None, interval=0, queue=1000, discard_oldest=True):
        return ua.MonitoringParameters(handle, interval, wanted, queue, discard_oldest)

    async def monitor_all(self, names, wanted=None, attribute=None, **options):
        """Each result has `heard`, the list in which its notifications gather."""
        if self.subscription is None:
            await self.subscribe()
        for_events = isinstance(wanted, ua.EventFilter)
        attribute = attribute or (EVENTS if for_events else ua.AttributeIds.Value)
        handles = range(len(self.heard), len(self.heard) + len(names))
        items = [
            ua.MonitoredItemCreateRequest(
                ua.ReadValueId(self.id(name), attribute),
                ua.MonitoringMode.Reporting,
                self.parameters(handle, wanted, **options),
            )
            for name, handle in zip(names, handles, strict=True)
        ]
        asked = ua.CreateMonitoredItemsParameters(
            self.subscription, ua.TimestampsToReturn.Both, items
        )
        results = await self.services.create_monitored_items(asked)
        return [
            Item(result, handle, self.heard.setdefault(handle, []))
            for result, handle in zip(results, handles, strict=True)
        ]

    async def monitor(self, name, wanted=None, **options):
        return (await self.monitor_all([name], wanted, **options))[0]

    async def modify(self, item, wanted=None, **options):
        change = ua.MonitoredItemModifyRequest(
            item.result.MonitoredItemId, self.parameters(item.handle, wanted, **options)
        )
        asked = ua.ModifyMonitoredItemsParameters(
            self.subscription, ua.TimestampsToReturn.Both, [change]
        )
        return (await self.services.modify_monitored_items(asked))[0]

    async def publish(self, acknowledge=True):
        asked = ua.PublishParameters(self.unacknowledged if acknowledge else [])
        result = await self.ask("Publish", asked)
        message = result.NotificationMessage
        sent = ua.SubscriptionAcknowledgement(result.SubscriptionId, message.SequenceNumber)
        self.unacknowledged = [sent] if message.NotificationData else []
        for data in message.NotificationData or []:
            for one in getattr(data, "MonitoredItems", []):
                self.heard[one.ClientHandle].append(one.Value)
            for one in getattr(data, "Events", []):
                self.heard[one.ClientHandle].append([each.Value for each in one.EventFields])
        return result

    async def until(self, condition):
        while not condition():
            await self.publish()

    async def refresh(self):
        subscription = ua.Variant(self.subscription, ua.VariantType.UInt32)
        method = self.id(IDS.ConditionType_ConditionRefresh)
        await self.node(IDS.ConditionType).call_method(method, subscription)

    async def history(self, names, details):
        """All that each node has, by way of its continuation points."""
        found, points = {name: [] for name in names}, dict.fromkeys(names)
        while points:
            nodes = [
                ua.HistoryReadValueId(self.id(name), ContinuationPoint=point)
                for name, point in points.items()
            ]
            asked = ua.HistoryReadParameters(details, ua.TimestampsToReturn.Both, False, nodes)
            results = await self.services.history_read(asked)
            for name, result in zip(list(points), results, strict=True):
                result.StatusCode.check()
                data = result.HistoryData
                found[name] += getattr(data, "DataValues", None) or getattr(data, "Events", [])
                points[name] = result.ContinuationPoint
            points = {name: point for name, point in points.items() if point}
        return list(found.values())


class Item:
    def __init__(self, result, handle, heard):
        self.result, self.handle, self.heard = result, handle, heard
        self.status = result.StatusCode.name

    def values(self):
        return [one.Value.Value for one in self.heard]

    def marked(self, bits):
        return [one.Value.Value for one in self.heard if one.StatusCode.value & bits == bits]


@contextlib.asynccontextmanager
async def session(**limits):
    """The limits are asyncua's own: max_messagesize and max_chunkcount."""
    client = asyncua.Client(sys.argv[3], timeout=60, watchdog_intervall=60)
    for name, limit in limits.items():
        setattr(client, name, limit)
    async with client:
        yield Session(client, await client.get_namespace_index("urn:rondo"))
