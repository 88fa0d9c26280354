package rondo.server.faults;

import java.util.List;
import java.util.SplittableRandom;

/** How one valve's loop is configured. A rate or a delay of 0 is none. */
record Design(
    String name,
    boolean pid,
    double ratePerSecond,
    boolean readback,
    boolean permit,
    boolean failsSafe,
    int shedAfter,
    long tripDelayMs) {
  static final long PERIOD_MS = 500;
  static final double GAIN = 0.5;
  static final double FAIL_SAFE = 5;
  static final double TOLERANCE = 5;
  static final double TRIP_ABOVE = 90;

  static Design of(String name, SplittableRandom random) {
    return new Design(
        name,
        random.nextInt(3) > 0,
        new double[] {0, 1.5, 4, 20}[random.nextInt(4)],
        random.nextInt(3) > 0,
        random.nextInt(3) == 0,
        random.nextInt(4) > 0,
        1 + random.nextInt(4),
        500L * random.nextInt(5));
  }

  String tags() {
    return """
             Pv#: {device: plc, address: Pv#}
             Is#: {device: plc, address: Is#}
             Guard#: {device: plc, address: Guard#}
             Sp#: {range: [0, 100], initial: 40, fail_safe: 20}
             Valve#: {device: plc, address: Valve#, range: [0, 100], fail_safe: 5, rate_limit: %s, readback: %s, readback_tolerance: 5}
           """
        .formatted(ratePerSecond > 0 ? ratePerSecond : null, readback ? "Is#" : null)
        .replace("#", name);
  }

  String loop(SplittableRandom random) {
    return """
             #:
               period: 500ms
               bind: {measurement: Pv#, setpoint: Sp#, output: Valve#}
               controller: %s
               start_mode: %s
               resume: %s
               on_shed: %s
               shed_after: %d
               permit: %s
               heartbeat: %s
               trips: {Guard#: {above: 90, delay: %dms, on_bad: %s}}
           """
        .formatted(
            pid ? "{type: pid, gain: 0.5, integral_time: 1s}" : "{type: follower}",
            List.of("auto", "auto", "manual", "last").get(random.nextInt(4)),
            random.nextBoolean() ? "auto" : "operator",
            failsSafe ? "fail-safe" : "hold",
            shedAfter,
            permit ? "Permit" : null,
            name.equals("A") && random.nextBoolean() ? "Beat" : null,
            tripDelayMs,
            random.nextBoolean() ? "shed" : "ignore")
        .replace("#", name);
  }
}
