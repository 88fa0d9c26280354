package rondo.server.runtime.plc;

import java.nio.file.Path;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.TagTable;

/**
 * What a configuration is built into.
 *
 * @param directory the configuration's folder
 * @param stopwatch real time, for timing steps
 */
record Site(Path directory, TagTable table, Clock clock, Clock stopwatch) {
  /** The same, with an empty table: what is built there touches nothing that runs. */
  Site apart() {
    return new Site(directory, new TagTable(clock), clock, stopwatch);
  }
}
