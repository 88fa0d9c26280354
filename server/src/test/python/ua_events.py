"""Event filters, notifiers and model changes."""

import asyncio
import datetime

from asyncua import ua
from ua_session import IDS, event_filter, field, main, session

NODE_ID = ua.AttributeIds.NodeId
END = ua.NodeId(IDS.RefreshEndEventType)


def config(*more):
    level = {"range": [0, 100], "initial": 60, "alarms": {"hi": 50}}
    away = {"device": "plc", "address": "input:0", "type": "int16"}
    loop = {
        "period": "100ms",
        "start_mode": "auto",
        "bind": {"measurement": "Away", "setpoint": "Plain", "output": "Valve"},
        "controller": {"type": "pid", "gain": 1},
        "trips": {"Level": {"above": 55}},
    }
    plain = {"range": [0, 100], "initial": 0, "fail_safe": 0}
    return {
        "devices": {"plc": {"driver": "modbus", "host": "127.0.0.1", "port": 1}},
        "tags": {"Level": level, "Level2": level, "Away": away, "Valve": plain}
        | dict.fromkeys(("Plain", *more), {"initial": 0}),
        "loops": {"main": loop},
    }


def literal(value):
    return ua.LiteralOperand(ua.Variant(value))


async def refreshed(rondo, *items):
    """What a refresh gives each item, less its markers. The first field must be the type."""
    await rondo.refresh()
    await rondo.until(lambda: all(one.heard and one.heard[-1][0] == END for one in items))
    start = ua.NodeId(IDS.RefreshStartEventType)
    heard = [one.heard[[event[0] for event in one.heard].index(start) + 1 : -1] for one in items]
    return [[event[1:] for event in events] for events in heard]


async def every_alarm_is_raised():
    async with session() as rondo:
        names = "Devices.plc.Lost", "Loops.main.Shed", "Tags.Level.Limit", "Tags.Level2.Limit"
        items = await rondo.monitor_all([f"Alarms.{name}/ActiveState/Id" for name in names])
        await rondo.until(lambda: all(True in one.values() for one in items))


async def each_select_clause_gives_its_value_or_its_fault():
    async with session() as rondo:
        condition = "Alarms.Tags.Level.Limit"
        name = ua.AttributeIds.BrowseName
        clauses = [
            (field("", IDS.ConditionType, NODE_ID), "Good", rondo.id(condition)),
            (field("Severity", IDS.LimitAlarmType), "Good", 500),
            (field("ActiveState/Id", IDS.ConditionType), "Good", True),
            (field("LimitState/CurrentState/Id"), "Good", ua.NodeId(9331)),
            (field("SourceName", index_range="0:3"), "Good", "Tags"),
            (field("Retain", attribute=name), "Good", ua.QualifiedName("Retain")),
            (
                field("ShelvingState", attribute=NODE_ID),
                "Good",
                rondo.id(condition + "/ShelvingState"),
            ),
            (field("ConfirmedState/Id", IDS.AlarmConditionType), "Good", None),
            (field("Severity", IDS.AuditEventType), "Good", None),
            (field("Retain", IDS.AuditEventType), "BadNodeIdUnknown", None),
            (field("Colour"), "BadNodeIdUnknown", None),
            (field("ActiveState//Id"), "BadBrowseNameInvalid", None),
            (field("Severity", IDS.FolderType), "BadTypeDefinitionInvalid", None),
            (field("Severity", attribute=99), "BadAttributeIdInvalid", None),
            (field("ShelvingState"), "BadAttributeIdInvalid", None),
            (field("Severity", index_range="1"), "BadTypeMismatch", None),
            (field("SourceName", index_range="3:1"), "BadIndexRangeInvalid", None),
        ]
        select, statuses, values = map(list, zip(*clauses, strict=True))
        item = await rondo.monitor(condition, event_filter(["EventType", *select]))
        assert [one.name for one in item.result.FilterResult.SelectClauseResults[1:]] == statuses
        assert await refreshed(rondo, item) == [[values]], item.heard
        nothing = await rondo.monitor(IDS.Server, event_filter(["Colour"]))
        assert nothing.status == "BadEventFilterInvalid"


async def a_where_clause_works_or_is_refused_with_its_reason():
    severity, later = field("Severity"), ua.ElementOperand
    select = ["EventType", "SourceName"]
    async with session() as rondo:
        sound = event_filter(
            select,
            ("And", later(1), later(2)),
            ("OfType", literal(ua.NodeId(IDS.LimitAlarmType))),
            ("Not", later(3)),
            ("Like", field("SourceName"), literal("%2")),
        )
        item = await rondo.monitor(IDS.Server, sound)
        for element, status, of_operand in [
            (("Not", later(0)), "BadFilterOperandInvalid", "BadFilterElementInvalid"),
            (("Not", later(1)), "BadFilterOperandInvalid", "BadFilterElementInvalid"),
            (("IsNull", field("Colour")), "BadFilterOperandInvalid", "BadNodeIdUnknown"),
            (("OfType", literal(7)), "BadFilterOperandInvalid", "BadFilterLiteralInvalid"),
            (("IsNull", ua.AttributeOperand()), "BadFilterOperandInvalid", None),
            (("Equals", severity), "BadFilterOperandCountMismatch", None),
            (("Between", *[severity] * 4), "BadFilterOperandCountMismatch", None),
            (("InView", severity), "BadFilterOperatorUnsupported", None),
        ]:
            faulty = event_filter(select, element)
            made = (await rondo.monitor(IDS.Server, faulty)).result
            for result in made, await rondo.modify(item, faulty):
                (reason,) = result.FilterResult.WhereClauseResult.ElementResults
                assert result.StatusCode.name == "BadEventFilterInvalid", element
                assert reason.StatusCode.name == status, element
                assert not of_operand or reason.OperandStatusCodes[0].name == of_operand
        assert await refreshed(rondo, item) == [[["Tags.Level"]]], item.heard


async def a_notifier_gives_only_its_own_events():
    wanted = event_filter(["EventType", "SourceName"])
    sources = {
        "Tags.Level": {"Tags.Level"},
        "Tags": {"Tags.Level", "Tags.Level2"},
        "Loops.main": {"Loops.main"},
        "Devices.plc": {"Devices.plc"},
    }
    now = datetime.datetime.now(datetime.UTC)
    past = ua.ReadEventDetails(0, now - datetime.timedelta(hours=1), now, wanted)
    async with session() as rondo:
        heard = await refreshed(rondo, *await rondo.monitor_all(list(sources), wanted))
        stored = await rondo.history(list(sources), past)
        for own, live, kept in zip(sources.values(), heard, stored, strict=True):
            assert {event[0] for event in live} == own, live
            assert {event.EventFields[1].Value for event in kept} == own
        assert (await rondo.monitor("Tags.Plain", wanted)).status == "BadAttributeIdInvalid"


async def one_overflow_event_stands_where_events_were_lost():
    wanted = event_filter(["EventType", "SourceName"])
    lost = [ua.NodeId(IDS.EventQueueOverflowEventType), "Server"]
    async with session() as rondo:
        oldest = await rondo.monitor("Audit", wanted)
        newest = await rondo.monitor("Audit", wanted, discard_oldest=False)
        size = oldest.result.RevisedQueueSize
        names = [f"Absent{number}" for number in range(size + 5)]
        for part in names[:6000], names[6000:]:
            await rondo.write(*[(name, 1.0) for name in part])
        counts = rondo.node(IDS.Server_ServerDiagnostics_SubscriptionDiagnosticsArray)
        while (await counts.read_value())[0].EventQueueOverflowCount < 10:
            await asyncio.sleep(0.1)
        await rondo.until(lambda: len(oldest.heard) == len(newest.heard) == size + 1)
        assert oldest.heard[0] == newest.heard[-1] == lost
        assert [event[1] for event in oldest.heard[1:]] == names[5:]
        assert [event[1] for event in newest.heard[:-1]] == names[:-5]


async def a_reload_says_which_nodes_came_and_went():
    wanted = event_filter(
        [field("Changes", IDS.GeneralModelChangeEventType)],
        ("OfType", literal(ua.NodeId(IDS.BaseModelChangeEventType))),
    )
    async with session() as rondo:
        item = await rondo.monitor(IDS.Server, wanted)
        for more in [], ["Old"], ["New"]:
            await rondo.reload(config(*more))
        await rondo.until(lambda: len(item.heard) == 2)
        verbs = [{one.Affected.Identifier: one.Verb for one in each} for (each,) in item.heard]
        assert verbs == [{"Tags": 4, "Tags.Old": 1}, {"Tags": 12, "Tags.Old": 2, "Tags.New": 1}]


main(
    config(),
    first=[
        every_alarm_is_raised,
        each_select_clause_gives_its_value_or_its_fault,
        a_where_clause_works_or_is_refused_with_its_reason,
        a_notifier_gives_only_its_own_events,
        a_reload_says_which_nodes_came_and_went,
        one_overflow_event_stands_where_events_were_lost,
    ],
)
