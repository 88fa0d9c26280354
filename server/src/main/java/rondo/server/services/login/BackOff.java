package rondo.server.services.login;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Slows the guessing of passwords. It counts by address and name together, so that nobody can lock
 * an operator out from another machine.
 */
final class BackOff {
  private static final long SECOND_NS = 1_000_000_000;
  private static final int FREE_FAILURES = 3;
  private static final long MAX_WAIT_NS = 300 * SECOND_NS;
  private static final long FORGET_NS = 900 * SECOND_NS;
  private static final int MAX_NAMES = 20;
  private static final int MAX_ADDRESSES = 10_000;

  private record Failures(int count, long lastNs) {
    /** 1 s after the third failure, and twice as long after each one more. */
    long untilNs() {
      return count < FREE_FAILURES
          ? lastNs
          : lastNs + Math.min(MAX_WAIT_NS, SECOND_NS << Math.min(count - FREE_FAILURES, 16));
    }
  }

  private final Map<String, Map<String, Failures>> byAddress = new LinkedHashMap<>();

  /** How long until this name may be tried from this address; 0 if it may be now. */
  synchronized long waitNs(String address, String name, long nowNs) {
    Map<String, Failures> names = byAddress.get(address);
    if (names == null) {
      return 0;
    }
    names.values().removeIf(failures -> nowNs - failures.lastNs() >= FORGET_NS);
    Failures failures = names.get(name);
    if (failures == null && names.size() >= MAX_NAMES) {
      return names.values().stream().mapToLong(Failures::lastNs).min().orElseThrow()
          + FORGET_NS
          - nowNs;
    }
    return failures == null ? 0 : Math.max(0, failures.untilNs() - nowNs);
  }

  synchronized void failed(String address, String name, long nowNs) {
    byAddress
        .computeIfAbsent(address, unused -> new HashMap<>())
        .merge(name, new Failures(1, nowNs), (old, one) -> new Failures(old.count() + 1, nowNs));
    if (byAddress.size() > MAX_ADDRESSES) {
      byAddress.remove(byAddress.keySet().iterator().next());
    }
  }

  synchronized void succeeded(String address, String name) {
    Map<String, Failures> names = byAddress.get(address);
    if (names != null) {
      names.remove(name);
    }
  }
}
