# Each protection: the class that it is in, its code, and that code without it.
# FaultSimulationTest must notice the loss, unless another test is named.

# Moves
the rate limit:
  {in: runtime.loop.OutputGuard, code: "Double.isInfinite(move) ? wanted", without: "true ? wanted"}
the range:
  in: runtime.loop.OutputGuard
  code: "range.clamp(Double.isInfinite(move)"
  without: "(Double.isInfinite(move)"
a move starts from the command, not the readback:
  in: runtime.loop.OutputGuard
  code: "unknown = Double.isNaN(actuator.commanded()) &&"
  without: "unknown ="
a move starts from the command, not the register:
  {in: runtime.loop.OutputGuard, code: "if (idle && held.isGood())", without: "if (held.isGood())"}
a move starts from what others put there:
  {in: runtime.loop.OutputGuard, code: "if (idle && held.isGood())", without: "if (false)"}
a write with no answer is settled by the next reading:
  {in: runtime.device.Commanded, code: "set(unsure);", without: ""}
a pause saves up no travel:
  {in: runtime.loop.OutputGuard, code: "Math.min(periodNs, nowNs - movedNs)", without: "nowNs - movedNs"}
a reload earns no second move:
  {in: runtime.loop.OutputGuard, code: "movedNs = old.movedNs;", without: ""}
a manual ramp goes on:
  {in: runtime.loop.OutputGuard, code: "manual.carryOn(nowNs);", without: ""}
a ramp that stops is told:
  {in: runtime.loop.OutputGuard, code: ": manual.stoppedShort()", without: ": null"}
Shadow writes nothing:
  in: runtime.loop.LoopState
  code: "Mode.SHADOW, Mode.SHADOW, OutputSource.NOTHING"
  without: "Mode.SHADOW, Mode.SHADOW, OutputSource.CONTROLLER"
the permit:
  in: runtime.loop.Permit
  code: "Permit of(@Nullable Tag tag) {"
  without: "Permit of(@Nullable Tag tag) { tag = null;"
the permit is checked as a write leaves:
  {in: runtime.device.Channel, code: "write.receipt().isPermitted() ?", without: "true ?"}
a write is checked again as it leaves:
  in: drivers.common.Dialogue
  code: "gate.pass();"
  without: ""
  test: drivers.ModbusQuirksTest
the heartbeat stops:
  {in: runtime.loop.Heartbeat, code: "if (!fit) {", without: "if (false) {"}
bad inputs shed:
  {in: runtime.loop.Modes, code: "faultsInRow >= limit &&", without: "false &&"}

# Readbacks
an offset leaves no error:
  in: runtime.loop.Position
  code: "SLACK = 1.5;"
  without: "SLACK = 0;"
nothing winds up:
  {in: runtime.loop.OutputGuard, code: "position.applied(commanded)", without: commanded}
a readback pulls no controller along:
  in: runtime.loop.Position
  code: "believed = between(leapt ? believed : followed, commanded, reading);"
  without: "believed = reading;"
a register that ignores writes is noticed:
  in: runtime.loop.OutputGuard
  code: "readback.tag.equals(held) ? actuator.held() :"
  without: ""
  test: runtime.loop.OutputsTest
a stuck valve is told:
  {in: runtime.loop.Position, code: "astray |= tolerance > 0", without: "astray |= false"}

# Entering Auto
any controller is faded in:
  {in: runtime.loop.TakeOver, code: "fades = !controller.isBumpless();", without: "fades = false;"}
a controller learns of a short time away:
  {in: runtime.loop.TakeOver, code: "unaware = entering &&", without: "unaware = false &&"}
pid takes over from the output:
  in: control.pid.Pid
  code: "integral = scan.range(output).clamp(applied) - direct;"
  without: ""
pid forgets its slope:
  in: control.pid.Pid
  code: "slopePerSecond = 0; //"
  without: "//"
  test: runtime.loop.OutputsTest

# Fail-safe values
a shed is due them:
  in: runtime.loop.Modes
  code: "failingSafe = config.onShed() == LoopConfig.OnShed.FAIL_SAFE;"
  without: ""
a stop is due them:
  {in: runtime.loop.Modes, code: "failingSafe = leavesSafe();", without: ""}
they are tried until confirmed:
  {in: runtime.device.Channel, code: "receipt = insists() ? receipt : null;", without: "receipt = null;"}
one that fails goes alone:
  {in: runtime.device.WriteQueue, code: "write.channel().suspect = true;", without: ""}
one that breaks the connection stops no other:
  in: runtime.device.Traffic
  code: "fail(contact.answers() || lostBy == null ? e : lostBy, false, !contact.answers());"
  without: "fail(e, false, true); writeQueue.retry(); return;"
a device that is closed gets more tries:
  {in: runtime.device.Device, code: "LAST_TRIES = 3", without: "LAST_TRIES = 0"}
they are kept up in a trip:
  {in: runtime.loop.FailSafe, code: "(tripped &&", without: "(false &&"}
they are owed again after a lost connection:
  in: runtime.loop.FailSafe
  code: "output.isOutOfReach() ||"
  without: ""
  test: runtime.loop.OutputsTest
they are owed after a restart:
  {in: runtime.loop.Modes, code: "owing = retained.owing();", without: ""}
what is owed is told:
  {in: runtime.loop.OutputSelector, code: "tags.showOutputs(overdue,", without: "tags.showOutputs(false,"}
an output that a reload lets go of is due its own:
  {in: runtime.loop.OutputSelector, code: "leave = modes.leavesSafe()", without: "leave = false"}
a removed loop's is still tried:
  {in: runtime.device.WriteQueue, code: ".filter(Channel::insists)", without: ".filter(any -> false)"}

# Trips
a trip:
  {in: runtime.loop.OutputSelector, code: "nowNs >= tripDueNs &&", without: "false &&"}
a trip's delay:
  {in: runtime.loop.Trips, code: "+ limits.delay().toNanos()", without: ""}
a sensor that drops out does not start the delay again:
  {in: runtime.loop.Trips, code: "else if (quality == Quality.GOOD)", without: "else if (true)"}
nor does a reload:
  {in: runtime.loop.OutputSelector, code: "trips.continueFrom(old.trips);", without: ""}
a trip acts while a loop waits for its inputs:
  {in: runtime.loop.Modes, code: "(isEngaged() || aboutTo)", without: "isEngaged()"}
a trip goes through a cascade:
  {in: runtime.loop.Cascade, code: "canFailSafe ? anyOuterTrip() : null", without: "null"}
it does so at once:
  {in: runtime.loop.Loop, code: "inner.forEach(Loop::supervise);", without: ""}
a trip outlives a restart:
  {in: runtime.loop.Modes, code: "trip = retained.trip();", without: ""}
no reset with a bad sensor:
  {in: runtime.loop.Trips, code: "if (problem != null &&", without: "if (false &&"}
no reset beyond the limit:
  {in: runtime.loop.Trips, code: "return cause().map(", without: "return Optional.<String>empty().map("}

# Lost state
no Auto in doubt:
  {in: runtime.loop.LoopState, code: "loop.doubt != null", without: "false"}
a lost store is noticed:
  in: services.retention.Retention
  code: ".ifPresent(this::distrust);"
  without: ".isPresent();"
  test: services.retention.RetentionTest
a failed store is remembered:
  in: services.retention.Witness
  code: "if (Files.exists(inDoubt))"
  without: "if (false)"
  test: services.retention.RetentionTest
the store needs no journal:
  in: services.retention.StateFile
  code: "file.checkpoint();"
  without: ""
  test: services.retention.RetentionTest

# Reloads
a reload is all or nothing:
  in: runtime.plc.Plc
  code: "change.prepare(memory); commit(change);"
  without: "commit(change); change.prepare(memory);"
a live setpoint goes to the nearest limit:
  {in: runtime.plc.RetainRestore, code: "else if (!atStart &&", without: "else if (false &&"}
a reload keeps live setpoints:
  {in: runtime.plc.OnlineChange, code: "restore.setpoints(unchanged); keepLiveValues(next);", without: ""}
a range does not narrow past its output:
  {in: runtime.plc.OnlineChange, code: ".filter(Loop::holdsOutputs)", without: ".filter(any -> false)"}
a reload ends no trip:
  in: runtime.plc.OnlineChange
  code: "old.modeState().trip() != null"
  without: "false"
  test: runtime.loop.OutputsTest
one owner of a register:
  in: runtime.plc.Ownership
  code: "channel.device().driver().identity()"
  without: "channel.device().name()"

# Plugins, the server itself and the clock
an Error in a controller's objection is only a refusal:
  in: runtime.loop.Loop
  code: "requireNonNull(judge.call(question, Sandbox.PATIENCE))"
  without: "question.get()"
a controller that hangs blocks no mode:
  in: runtime.command.Commands
  code: "table.isJudged(values.keySet()) ? table.judging : table"
  without: "table"
  test: runtime.loop.OutputsTest
a stalled server ends:
  in: app.Lifeguard
  code: "++badLooks >= HOPELESS_LOOKS"
  without: "false"
  test: app.LifeguardTest
age is running time:
  in: services.history.Age
  code: "long from = ranMillis - keepMillis;"
  without: "long from = 0; if (from == 0) return clock.epochMillis() - keepMillis;"
  test: services.history.HistoryTest
