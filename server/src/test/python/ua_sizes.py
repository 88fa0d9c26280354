"""A large plant, read by asyncua as it comes and by clients that take only small messages."""

import datetime

from asyncua import ua
from ua_session import IDS, event_filter, main, refusal, session

NAMES = [f"Furnace_{number:05}_radiant_coil_outlet_temperature" for number in range(16_000)]
TAGS = [f"Tags.{name}" for name in NAMES]
LIMITS = {}, {"max_messagesize": 20_000}, {"max_chunkcount": 1}
LONG_TEXT = "x" * 9000


def config():
    alarmed = dict.fromkeys(NAMES, {"initial": 60, "alarms": {"hi": 50}})
    return {"tags": alarmed | {"Wordy": {"initial": 0, "description": LONG_TEXT}}}


async def a_browse_gives_every_node():
    for limits in LIMITS:
        async with session(**limits) as rondo:
            found = await rondo.node("Tags").get_children()
            assert [one.nodeid.Identifier for one in found] == [*TAGS, "Tags.Wordy"]
            path = [f"{rondo.namespace}:{name}" for name in ("Tags", NAMES[-1])]
            assert await rondo.client.nodes.objects.get_child(path) == rondo.node(TAGS[-1])
    async with session() as rondo:
        assert len(await rondo.node("Alarms").get_children()) >= 2 * len(TAGS)


async def a_refresh_gives_every_alarm_and_then_its_end():
    select = ["EventType", "SourceName", "Message", "ConditionName", "EventId", "Time"]
    for limits in LIMITS[:2]:
        async with session(**limits) as rondo:
            item = await rondo.monitor(IDS.Server, event_filter(select))
            await rondo.refresh()
            assert await refusal(rondo.refresh()) == "BadRefreshInProgress"
            end = ua.NodeId(IDS.RefreshEndEventType)
            await rondo.until(lambda heard=item.heard, end=end: heard and heard[-1][0] == end)
            assert sorted(event[1] for event in item.heard[1:-1]) == TAGS


async def every_first_value_comes_and_few_messages_are_kept():
    async with session(max_messagesize=8192) as rondo:
        items = []
        for first in range(0, len(TAGS), 250):
            items += await rondo.monitor_all(TAGS[first : first + 250], queue=1)
        while not all(one.heard for one in items):
            await rondo.publish(acknowledge=False)
        assert {tuple(one.values()) for one in items} == {(60,)}
        for value in range(300):
            await rondo.count(TAGS[0], [100 + value])
            kept = (await rondo.publish(acknowledge=False)).AvailableSequenceNumbers
        assert 200 < len(kept) < 270, len(kept)


async def what_cannot_be_split_is_refused_by_name():
    description = ua.AttributeIds.Description
    async with session(max_messagesize=8192) as rondo:
        read = rondo.node("Tags.Wordy").read_attribute(description)
        assert await refusal(read) == "BadResponseTooLarge"
        item = await rondo.monitor("Tags.Wordy", attribute=description)
        await rondo.until(lambda: item.heard)
        assert item.heard[0].StatusCode.name == "BadEncodingLimitsExceeded"


async def a_session_that_cannot_be_described_is_not_left_behind():
    async def connect():
        async with session(max_messagesize=2000):
            pass

    assert await refusal(connect()) == "BadResponseTooLarge"
    async with session() as rondo:
        count = IDS.Server_ServerDiagnostics_ServerDiagnosticsSummary_CurrentSessionCount
        assert await rondo.node(count).read_value() == 1


async def history_comes_in_pages():
    end = datetime.datetime.now(datetime.UTC)
    start = end - datetime.timedelta(seconds=1000)
    times = [start + datetime.timedelta(seconds=second) for second in range(1000)]
    count = ua.NodeId(IDS.AggregateFunction_Count)
    async with session(max_messagesize=8192) as rondo:
        raw = await rondo.history(TAGS[:100], ua.ReadRawModifiedDetails(False, start, end, 0, False))
        assert [len(one) for one in raw] == [301] + [1] * 99
        for details in (
            ua.ReadAtTimeDetails(times, True),
            ua.ReadProcessedDetails(start, end, 1000, [count], ua.AggregateConfiguration(True)),
        ):
            assert len((await rondo.history(TAGS[:1], details))[0]) == 1000
        events = ua.ReadEventDetails(0, start, end, event_filter(["SourceName"]))
        assert len((await rondo.history(["Tags"], events))[0]) == len(TAGS)


main(
    config(),
    first=[
        a_browse_gives_every_node,
        a_refresh_gives_every_alarm_and_then_its_end,
        every_first_value_comes_and_few_messages_are_kept,
        what_cannot_be_split_is_refused_by_name,
        a_session_that_cannot_be_described_is_not_left_behind,
        history_comes_in_pages,
    ],
)
