package rondo.server.runtime.device;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;

/**
 * The keys that every device has, whatever its driver.
 *
 * @param staleAfter the age at which its values go bad; three scans and a timeout if left out
 */
public record DeviceTiming(
    @Key(byDefault = "100ms", min = 0.001) Duration scan,
    @Key(byDefault = "500ms", min = 0.001, max = 60) Duration timeout,
    @Nullable Duration staleAfter) {
  /** These, and the key that names the driver. */
  public static final List<String> KEYS = List.of("driver", "scan", "timeout", "stale_after");

  public DeviceTiming {
    InvalidKey.require(
        staleAfter == null || staleAfter.compareTo(scan) > 0,
        "stale_after",
        "must be longer than the scan");
  }

  public long staleAfterNs() {
    return (staleAfter != null ? staleAfter : scan.multipliedBy(3).plus(timeout)).toNanos();
  }
}
