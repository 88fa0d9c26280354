package rondo.server.drivers.common;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import rondo.config.Node;

/**
 * The URL by which {@code rondo probe} reaches a device that has the keys {@code host} and {@code
 * port}.
 */
public final class HostUrl {
  private static final Pattern FORM =
      Pattern.compile("[\\w.-]+://([\\w.-]+|\\[[\\p{XDigit}:]+])(?::(\\d+))?/?");

  private HostUrl() {}

  /** {@code keys} with the URL's host, and its port if it has one. Empty if it is malformed. */
  public static Optional<Node> apply(Node keys, String url) {
    Matcher parts = FORM.matcher(url);
    if (!parts.matches()) {
      return Optional.empty();
    }
    Node atHost = keys.with("host", parts.group(1));
    return Optional.of(parts.group(2) == null ? atHost : atHost.with("port", parts.group(2)));
  }
}
