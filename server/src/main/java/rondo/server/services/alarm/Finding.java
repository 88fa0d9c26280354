package rondo.server.services.alarm;

import rondo.server.runtime.tag.Level;

/** What a rule sees now. */
record Finding(boolean active, Level level, int priority, String message) {
  static Finding of(boolean active, int priority, String message) {
    return new Finding(active, Level.NONE, priority, message);
  }
}
