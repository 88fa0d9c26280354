package rondo.server.faults;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import rondo.math.Range;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.tag.Mode;

/**
 * One run, drawn from a seed: faults, commands, reloads and restarts; then a recovery, after which
 * both loops must control well; and a last act that takes their outputs away.
 */
final class Schedule {
  private static final int TROUBLED_SCANS = 200;
  private static final int RECOVERY_SCANS = 110;

  private final SplittableRandom random;
  private final Site site;
  private final Rig rig;

  /** What ends each fault, by the scan at which it does. */
  private final Map<Integer, List<Runnable>> mends = new HashMap<>();

  /** Sensors that drop out at every other second. */
  private final Map<String, Double> flickering = new HashMap<>();

  private int scan;

  private Schedule(SplittableRandom random, Site site) {
    this.random = random;
    this.site = site;
    rig = site.rig;
  }

  /** {@code seen} counts what was judged, so that a run in which nothing happens cannot pass. */
  static void run(long seed, Map<String, Integer> seen) {
    var random = new SplittableRandom(seed);
    try (var site = new Site(seed, random, seen)) {
      new Schedule(random, site).play();
    }
  }

  private void play() {
    int calm = 3 + random.nextInt(25);
    site.scan();
    for (scan = 0; scan < TROUBLED_SCANS; scan++) {
      mends.getOrDefault(scan, List.of()).forEach(Runnable::run);
      if (random.nextInt(calm) == 0) {
        disturb(site.loops.get(random.nextInt(2)));
      }
      flickering.forEach(
          (guard, value) -> rig.signals.put(guard, scan % 3 == 2 ? Double.NaN : value));
      site.scan();
    }
    recover();
    lastAct();
  }

  private void disturb(ValveRules loop) {
    switch (random.nextInt(10)) {
      case 0, 1 -> breakInstrument(loop);
      case 2, 3 -> breakDevice(loop);
      case 4 -> endanger();
      case 5 -> reload(loop);
      case 6 -> {
        if (random.nextInt(3) == 0) {
          if (random.nextBoolean()) {
            breakInstrument(loop);
            endanger();
          }
          site.restart(random.nextBoolean(), random.nextInt(4) == 0);
        }
      }
      default -> operate(loop);
    }
  }

  private void until(int longestScans, Runnable mend) {
    int end = Math.min(TROUBLED_SCANS - 1, scan + 1 + random.nextInt(longestScans));
    mends.computeIfAbsent(end, unused -> new ArrayList<>()).add(mend);
  }

  private void breakInstrument(ValveRules loop) {
    Valve valve = loop.valve;
    switch (random.nextInt(3)) {
      case 0 -> {
        valve.stuck = true;
        until(120, () -> valve.stuck = false);
        setpoint(loop, random.nextInt(101));
      }
      case 1 -> {
        valve.wild = List.of(0.0, 100.0, 3276.7, Double.NaN).get(random.nextInt(4));
        until(30, () -> valve.wild = null);
      }
      default -> {
        valve.sensorDead = true;
        until(30, () -> valve.sensorDead = false);
      }
    }
  }

  private void breakDevice(ValveRules loop) {
    switch (random.nextInt(6)) {
      case 0 -> {
        rig.refuses = "Valve" + loop.valve.name;
        until(40, () -> rig.refuses = "");
      }
      case 1 -> {
        rig.hangsUpOn = "Valve" + loop.valve.name;
        rig.storesFirst = random.nextBoolean();
        until(40, () -> rig.hangsUpOn = "");
      }
      case 2, 3 -> {
        rig.away = true;
        boolean reboots = random.nextBoolean();
        until(
            30,
            () -> {
              if (reboots && rig.away) {
                site.loops.forEach(each -> tamper(each, 0));
              }
              rig.away = false;
            });
      }
      case 4 -> tamper(loop, random.nextInt(101));
      default -> {
        rig.signals.put("Permit", 0.0);
        until(30, () -> rig.signals.put("Permit", 1.0));
      }
    }
  }

  private void tamper(ValveRules loop, double value) {
    loop.valve.store(value);
    loop.tampered(site.nowMs());
  }

  private void endanger() {
    String guard = "Guard" + site.trips().get(random.nextInt(site.trips().size())).console.loop;
    double reading = random.nextInt(4) == 0 ? Double.NaN : 99;
    rig.signals.put(guard, reading);
    if (random.nextBoolean()) {
      flickering.put(guard, reading);
    }
    until(
        30,
        () -> {
          flickering.remove(guard);
          rig.signals.put(guard, 50.0);
        });
  }

  private void operate(ValveRules loop) {
    switch (random.nextInt(9)) {
      case 0 -> request(loop, Mode.of(random.nextInt(3)));
      case 1, 2 -> request(loop, Mode.AUTO);
      case 3 -> site.trips().forEach(this::reset);
      case 4 -> setpoint(loop, random.nextInt(5) == 0 ? Follower.POISON : random.nextInt(101));
      case 5 -> move(loop);
      default -> {
        request(loop, Mode.MANUAL);
        move(loop);
        if (random.nextBoolean()) {
          request(loop, Mode.AUTO);
        }
      }
    }
  }

  private void request(ValveRules loop, Mode mode) {
    site.command(
        Map.of("Loops." + loop.valve.name + ".Mode", (double) mode.number()),
        accepted -> {
          loop.console.require(accepted, "a request for a mode is always taken");
          loop.requested();
        });
  }

  private void reset(TripRules trip) {
    site.command(Map.of("Loops." + trip.console.loop + ".Reset", 1.0), trip::reset);
  }

  private void setpoint(ValveRules loop, double value) {
    site.command(
        Map.of("Tags.Sp" + loop.valve.name, value), accepted -> loop.setpointChanged(site.nowMs()));
  }

  private void move(ValveRules loop) {
    double value = Math.rint(loop.range.clamp(loop.valve.register + random.nextInt(-12, 13)));
    Outcome outcome =
        site.command(
            Map.of("Tags.Valve" + loop.valve.name, value),
            accepted -> {
              if (accepted) {
                loop.entered(value, site.nowMs());
              }
            });
    if (!outcome.isAccepted()) {
      loop.refusedEntry();
    }
  }

  private void reload(ValveRules loop) {
    String name = loop.valve.name;
    String touch = "loops." + name + ".max_state_age=" + (1 + scan) + "d";
    double setpoint = site.value("Tags.Sp" + name);
    switch (random.nextInt(6)) {
      case 0 -> site.reload(touch);
      case 1 -> {
        if (site.reload("devices.plc.timeout=" + (1 + scan) + "ms")) {
          rig.served.clear();
          site.loops.forEach(each -> each.reread(site.nowMs()));
        }
      }
      case 2 -> {
        double high = loop.range.high() == 100 ? 45 : 100;
        if (site.reload("tags.Valve" + name + ".range=[0, " + high + "]")) {
          loop.console.require(
              loop.canNarrowTo(new Range(0, high)), "a range is not narrowed past its output");
          loop.range = new Range(0, high);
          loop.reread(site.nowMs());
        }
      }
      case 3 -> {
        var range = random.nextBoolean() ? new Range(15, 60) : new Range(0, 100);
        if (site.reload("tags.Sp" + name + ".range=[" + range.low() + ", " + range.high() + "]")) {
          setpoint = range.clamp(setpoint);
          loop.setpointChanged(site.nowMs());
        }
      }
      case 4 -> {
        boolean accepted =
            site.reload(
                touch,
                "devices.twin={driver: rig, unit: " + site.unit + "}",
                "tags.Twin={device: twin, address: Valve"
                    + name
                    + ", range: [0, 100], command: true}");
        loop.console.require(!accepted, "two owners of one output are refused");
      }
      default -> {
        if (!loop.design.pid()) {
          String method = List.of("create", "restore", "save", "nowhere").get(random.nextInt(4));
          site.reload(
              "loops.A.max_state_age=" + (2 + scan) + "h",
              "loops." + name + ".controller.fails_in=" + method);
        }
      }
    }
    loop.console.require(
        site.value("Tags.Sp" + name) == setpoint, "a reload keeps a live setpoint");
  }

  /** Every fault has been mended, but the feedbacks are still as imperfect as ever. */
  private void recover() {
    rig.away = false;
    rig.refuses = "";
    rig.hangsUpOn = "";
    rig.signals.replaceAll(
        (signal, value) -> signal.startsWith("Guard") ? 50 : signal.equals("Permit") ? 1 : value);
    for (Valve valve : rig.valves) {
      valve.stuck = false;
      valve.sensorDead = false;
      valve.wild = null;
    }
    site.scan();
    site.scan();
    site.trips().forEach(this::reset);
    if (site.outer != null) {
      site.command(Map.of("Loops.Outer.Mode", (double) Mode.MANUAL.number()), accepted -> {});
    }
    for (ValveRules loop : site.loops) {
      request(loop, Mode.AUTO);
      setpoint(loop, Math.max(15.5, Math.min(43.5, Math.rint(loop.valve.register) + 4.5)));
    }
    int scans = RECOVERY_SCANS;
    for (ValveRules loop : site.loops) {
      double distance = loop.furthestFrom(site.value("Tags.Sp" + loop.valve.name));
      scans =
          Math.max(
              scans,
              RECOVERY_SCANS
                  + (loop.design.ratePerSecond() == 0
                      ? 0
                      : (int) (4 * distance / loop.design.ratePerSecond())));
    }
    for (int i = 0; i < scans; i++) {
      site.scan();
    }
    for (ValveRules loop : site.loops) {
      double error = site.value("Tags.Sp" + loop.valve.name) - loop.valve.process;
      loop.console.require(
          Math.abs(error) <= (loop.valve.wholeUnits ? 0.6 : 0.1),
          "an imperfect readback leaves no steady error, but here is " + error);
      loop.console.require(loop.console.status().equals("In control"), "all is well again");
    }
  }

  private void lastAct() {
    ValveRules loop = site.loops.get(1);
    double safe = loop.design.failsSafe() ? Design.FAIL_SAFE : loop.valve.register;
    site.stopJudging();
    switch (random.nextInt(4)) {
      case 0 -> {
        rig.hangsUpOn = random.nextBoolean() ? "ValveA" : "";
        rig.refuses = random.nextBoolean() ? "ValveA" : "";
        site.plc.stop("the server is stopping");
      }
      case 1 -> {
        if (!site.reload("devices.plc.unit=" + (site.unit + 1))) {
          return; // a follower may fail on any reload
        }
      }
      case 2 -> removeWhileRefused(loop);
      default -> {
        removeOuterLoop();
        return;
      }
    }
    loop.console.require(
        loop.valve.register == safe, "an output that is let go is left as on_shed says");
  }

  private void removeWhileRefused(ValveRules loop) {
    rig.refuses = "ValveB";
    site.reload("loops.B=null");
    site.scan();
    site.scan();
    loop.console.require(
        site.plc.abandoned().isEmpty() != loop.design.failsSafe(),
        "what a removed loop owes is known");
    rig.refuses = "";
    double before = loop.valve.register;
    if (loop.design.permit()) {
      rig.signals.put("Permit", 0.0);
      site.scan();
      site.scan();
      loop.console.require(loop.valve.register == before, "nothing is written without the permit");
      rig.signals.put("Permit", 1.0);
    }
    site.scan();
    site.scan();
  }

  private void removeOuterLoop() {
    if (site.outer != null) {
      site.command(Map.of("Loops.Outer.Mode", (double) Mode.AUTO.number()), accepted -> {});
      site.scan();
      double setpoint = site.value("Tags.SpA");
      site.outer.console.require(
          !site.reload("loops.Outer=null") || site.value("Tags.SpA") == setpoint,
          "a setpoint outlives its outer loop");
    }
  }
}
