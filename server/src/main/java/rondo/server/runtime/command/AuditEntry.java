package rondo.server.runtime.command;

/**
 * One command or login.
 *
 * @param number its place in the trail; 0 until it is stored
 * @param action such as {@code write}, {@code acknowledge} or {@code login}
 * @param after the value asked for by a write, or the state that another command left
 * @param note why it was refused, or else the user's comment
 */
public record AuditEntry(
    long number,
    long epochMillis,
    String user,
    String origin,
    String action,
    String target,
    String before,
    String after,
    boolean accepted,
    String note) {
  private static final int MAX_CHARS = 2000;

  public AuditEntry {
    target = clip(target);
    after = clip(after);
    note = clip(note);
  }

  private static String clip(String text) {
    return text.length() <= MAX_CHARS ? text : text.substring(0, MAX_CHARS - 3) + "...";
  }

  public AuditEntry numbered(long newNumber) {
    return new AuditEntry(
        newNumber, epochMillis, user, origin, action, target, before, after, accepted, note);
  }

  public String outcome() {
    return accepted ? "accepted" : "refused";
  }

  /** On one line, whatever the user typed. */
  public String describe() {
    String change = after.isEmpty() ? "" : " (" + before + " -> " + after + ")";
    return "%s (%s): %s%s: %s%s"
        .formatted(
            user,
            origin,
            (action + " " + target).strip(),
            change,
            outcome(),
            note.isEmpty() ? "" : ", " + note)
        .replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", "?");
  }
}
