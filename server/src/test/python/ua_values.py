"""Subscriptions to values, writes, history, diagnostics and connections."""

import asyncio
import datetime
import math
import struct
import sys
import time
from urllib.parse import urlparse

from asyncua import ua
from ua_session import FOLDER, IDS, main, refusal, save, session

OVERFLOW = 0x480
SEMANTICS_CHANGED = 0x4000
MANUAL, AUTO = 1, 3


def config(**changed):
    level = {"range": [0, 100], "initial": 0, "unit": "%"}
    names = "Sampled", "Queued", "Rescaled", "Relabelled", "Trend", "A", "B", "Valve"
    tags = dict.fromkeys(names, level) | {"Open": {"initial": 0}}
    tags["Door"] = {"type": "bool", "initial": False}
    loop = {
        "period": "20ms",
        "start_mode": "auto",
        "shed_after": 9999,
        "bind": {"measurement": "A", "setpoint": "B", "output": "Valve"},
        "controller": {"type": "pid", "gain": 1},
    }
    return {
        "tags": tags | {name: level | keys for name, keys in changed.items()},
        "loops": {"main": loop},
    }


def deadband(kind, value):
    return ua.DataChangeFilter(ua.DataChangeTrigger.StatusValue, kind, value)


async def a_slow_item_gets_the_newest_value_of_each_interval():
    async with session() as rondo:
        began = time.monotonic()
        slow = await rondo.monitor("Tags.Sampled", interval=500)
        every = await rondo.monitor("Tags.Sampled")
        await rondo.count("Tags.Sampled", range(1, 61))
        await rondo.until(lambda: slow.values()[-1:] == every.values()[-1:] == [60])
        assert every.values() == list(range(61))
        assert len(slow.heard) <= 2 + (time.monotonic() - began) / 0.5, slow.values()
        polled = await rondo.monitor("Tags.Sampled.EURange", interval=10)
        assert polled.result.RevisedSamplingInterval == 1000
        assert (await rondo.modify(slow, interval=math.nan)).RevisedSamplingInterval == 50


async def the_overflow_bit_follows_what_was_lost():
    async with session() as rondo:
        oldest = await rondo.monitor("Tags.Queued", queue=3)
        newest = await rondo.monitor("Tags.Queued", queue=3, discard_oldest=False)
        single = await rondo.monitor("Tags.Queued", queue=1)
        await rondo.count("Tags.Queued", range(1, 7))
        await rondo.monitor("Tags.Queued")  # a new item brings the others up to date
        await rondo.until(lambda: single.heard)
        assert (oldest.values(), oldest.marked(OVERFLOW)) == ([4, 5, 6], [4])
        assert (newest.values(), newest.marked(OVERFLOW)) == ([0, 1, 6], [6])
        assert (single.values(), single.marked(OVERFLOW)) == ([6], [])


async def a_new_range_or_unit_marks_one_value_which_overflow_does_not_lose():
    async with session() as rondo:
        percent = await rondo.monitor("Tags.Rescaled", deadband(ua.DeadbandType.Percent, 10))
        short = await rondo.monitor("Tags.Relabelled", queue=1)
        untouched = await rondo.monitor("Tags.Open")
        await rondo.until(lambda: percent.heard and short.heard and untouched.heard)
        await rondo.reload(config(Rescaled={"range": [0, 500]}, Relabelled={"unit": "mm"}))
        await rondo.count("Tags.Relabelled", [1, 2])
        await rondo.count("Tags.Rescaled", [40, 60])
        await rondo.monitor("Tags.Rescaled")
        await rondo.until(lambda: percent.values()[-1] == 60)
        assert (percent.values(), percent.marked(SEMANTICS_CHANGED)) == ([0, 0, 60], [0])
        assert short.marked(SEMANTICS_CHANGED) == [2]
        assert untouched.values() == [0]


async def queues_that_nobody_empties_are_cut_before_they_fill_the_heap():
    async with session() as rondo:
        items = await rondo.monitor_all(["Tags.Open"] * 2500)
        await rondo.write(*[("Tags.Open", float(value)) for value in range(1, 601)])
        counts = rondo.node(IDS.Server_ServerDiagnostics_SubscriptionDiagnosticsArray)
        while not (await counts.read_value())[0].MonitoringQueueOverflowCount:
            await asyncio.sleep(0.1)
        await rondo.publish()
        first = next(one for one in items if one.heard)
        assert first.marked(OVERFLOW) == first.values()[:1] != [0]


async def a_filter_that_cannot_work_is_refused():
    absolute, percent = ua.DeadbandType.Absolute, ua.DeadbandType.Percent
    async with session() as rondo:
        for name, wanted, status in [
            ("Tags.Queued", deadband(absolute, -1), "BadDeadbandFilterInvalid"),
            ("Tags.Queued", deadband(absolute, math.nan), "BadDeadbandFilterInvalid"),
            ("Tags.Queued", deadband(percent, 101), "BadDeadbandFilterInvalid"),
            ("Tags.Queued", deadband(7, 1), "BadDeadbandFilterInvalid"),
            ("Tags.Open", deadband(percent, 1), "BadDeadbandFilterInvalid"),
            ("Tags.Door", deadband(absolute, 1), "BadFilterNotAllowed"),
            ("Tags.Queued", ua.AggregateFilter(), "BadMonitoredItemFilterUnsupported"),
        ]:
            assert (await rondo.monitor(name, wanted)).status == status, (name, wanted)
            sound = await rondo.monitor(name)
            assert (await rondo.modify(sound, wanted)).StatusCode.name == status
        assert (await rondo.monitor("Tags.Absent")).status == "BadNodeIdUnknown"
        assert (await rondo.monitor("Tags")).status == "BadAttributeIdInvalid"
        clock = await rondo.monitor(IDS.Server_ServerStatus_CurrentTime)
        await rondo.until(lambda: len(clock.heard) > 1)


async def a_request_reaches_a_step_whole_and_each_node_keeps_its_status():
    async with session() as rondo:
        valve = await rondo.monitor("Tags.Valve")
        assert await rondo.write(("Tags.Valve", 50.0), ("Loops.main.Mode", MANUAL)) == ["Good"] * 2
        await rondo.write(("Loops.main.Mode", AUTO))
        # The error, and so the output, moves only if a step sees one value without the other.
        between = [("Tags.Absent", 1.0)] * 20
        for value in range(100):
            await rondo.write(("Tags.A", float(value)), *between, ("Tags.B", float(value)))
        await rondo.monitor("Tags.Valve")
        await rondo.until(lambda: 50 in valve.values())
        await rondo.publish()
        assert set(valve.values()) == {0, 50}, valve.values()
        mixed = ("Tags.A", 101.0), ("Tags.B", 7.0), ("Tags.Valve", 1.0), ("Tags.B", 8.0)
        assert await rondo.write(*mixed) == ["BadOutOfRange", "Good", "BadInvalidState", "Good"]
        assert await rondo.node("Tags.B").read_value() == 8


async def history_steps_as_its_configuration_says():
    async with session() as rondo:
        trend = rondo.node("Tags.Trend")
        stepped = await rondo.node(IDS.Server).get_child(["DefaultHAConfiguration", "Stepped"])
        assert await stepped.read_value() is True
        for value in 10, 20:
            await rondo.count("Tags.Trend", [value])
            await asyncio.sleep(0.02)
        latest = await trend.read_raw_history(None, datetime.datetime.now(datetime.UTC), 2, False)
        second, first = (one.SourceTimestamp for one in latest)
        times = [second, first + datetime.timedelta(microseconds=5300)]
        (values,) = await rondo.history(["Tags.Trend"], ua.ReadAtTimeDetails(times, False))
        assert [one.SourceTimestamp for one in values] == times
        assert [(one.Value.Value, one.StatusCode.value) for one in values] == [(20, 0), (10, 0x402)]
        offered = await rondo.node(IDS.HistoryServerCapabilities_AggregateFunctions).get_children()
        assert len(offered) == 6


async def diagnostics_count_this_session():
    async with session() as rondo:
        await rondo.monitor("Tags.A")
        count = IDS.Server_ServerDiagnostics_ServerDiagnosticsSummary_CurrentSessionCount
        assert await rondo.node(count).read_value() == 1
        every = IDS.Server_ServerDiagnostics_SessionsDiagnosticsSummary_SessionDiagnosticsArray
        (own,) = await rondo.node(every).read_value()
        assert own.CreateMonitoredItemsCount.TotalCount == 1
        every = IDS.Server_ServerDiagnostics_SubscriptionDiagnosticsArray
        (own,) = await rondo.node(every).read_value()
        assert (own.SubscriptionId, own.MonitoredItemCount) == (rondo.subscription, 1)


async def a_connection_that_stops_after_hello_is_closed():
    address = urlparse(sys.argv[3])
    reader, writer = await asyncio.open_connection(address.hostname, address.port)
    url = sys.argv[3].encode()
    hello = b"HELF" + struct.pack("<7I", 32 + len(url), 0, 65535, 65535, 0, 0, len(url)) + url
    for part in hello[:10], hello[10:]:
        writer.write(part)
        await asyncio.sleep(0.1)
    assert (await reader.read()).startswith(b"ACKF")


async def leave_a_subscription():
    async with session() as rondo:
        await rondo.subscribe()
        own = ua.TransferSubscriptionsParameters([rondo.subscription], False)
        (result,) = await rondo.services.transfer_subscriptions(own)
        assert result.StatusCode.name == "BadNothingToDo"
        (FOLDER / "subscription").write_text(str(rondo.subscription))


async def make_clients_viewers():
    save(config() | {"security": {"anonymous": "read"}})


async def a_restart_gives_other_ids_and_a_viewer_no_diagnostics():
    async with session() as rondo:
        await rondo.subscribe()
        assert rondo.subscription != int((FOLDER / "subscription").read_text())
        summary = rondo.node(IDS.Server_ServerDiagnostics_ServerDiagnosticsSummary)
        assert await refusal(summary.read_value()) == "BadUserAccessDenied"


main(
    config(),
    first=[
        leave_a_subscription,
        a_slow_item_gets_the_newest_value_of_each_interval,
        the_overflow_bit_follows_what_was_lost,
        a_new_range_or_unit_marks_one_value_which_overflow_does_not_lose,
        a_filter_that_cannot_work_is_refused,
        queues_that_nobody_empties_are_cut_before_they_fill_the_heap,
        a_request_reaches_a_step_whole_and_each_node_keeps_its_status,
        history_steps_as_its_configuration_says,
        diagnostics_count_this_session,
        a_connection_that_stops_after_hello_is_closed,
        make_clients_viewers,
    ],
    restarted=[a_restart_gives_other_ids_and_a_viewer_no_diagnostics],
)
