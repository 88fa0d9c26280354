package rondo.server.api.opcua;

/** The bytes that are left in one response, which its results take up one after another. */
final class Room {
  private final int wholeBytes;
  private int leftBytes;
  private int shareBytes;
  private boolean empty = true;
  private boolean shareUnused = true;

  Room(int bytes) {
    wholeBytes = bytes;
    leftBytes = bytes;
    shareBytes = bytes;
  }

  /** The next of so many results gets an equal share of what is left. */
  void shareAmong(int results) {
    shareBytes = leftBytes / results;
    shareUnused = true;
  }

  /**
   * False if these bytes must wait for another response. Every response takes something, and a
   * result may overdraw its share for its first value.
   */
  boolean take(int bytes) {
    if (!empty && bytes > (shareUnused ? leftBytes : shareBytes)) {
      return false;
    }
    leftBytes -= bytes;
    shareBytes -= bytes;
    empty = false;
    shareUnused = false;
    return true;
  }

  /** How many things of one size {@link #take} would take. */
  int count(int eachBytes) {
    return Math.max(shareBytes / eachBytes, empty || leftBytes >= eachBytes ? 1 : 0);
  }

  /** Whether no response to this client could hold so much. */
  boolean isTooSmallFor(int bytes) {
    return bytes > wholeBytes;
  }
}
