package rondo.server.services.history;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import rondo.server.platform.pki.PrivateFiles;
import rondo.server.runtime.command.AuditEntry;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.tag.Level;
import rondo.server.runtime.tag.Quality;
import rondo.server.services.alarm.Alarm;
import rondo.server.services.store.Sql;
import rondo.server.services.store.StoreFile;

/**
 * The stored alarm events and audit trail. Its queries wait on the disk, so they belong on a
 * worker's thread. Each hands over its rows in order for as long as the visitor gives true.
 */
public final class Events {
  /** The trail names users and their addresses, so a viewer may not read it. */
  public static final Role AUDIT_READER = Role.OPERATOR;

  private static final int MAX_ROWS = 1_000_000;
  private static final List<String> SCHEMA =
      List.of(
          "CREATE TABLE alarms (number INTEGER PRIMARY KEY, time INTEGER, source TEXT, name TEXT, raised INTEGER, active_time INTEGER, active INTEGER, acknowledged INTEGER, level TEXT, priority INTEGER, last_priority INTEGER, message TEXT, shelved_until INTEGER, user TEXT, comment TEXT, lolo REAL, lo REAL, hi REAL, hihi REAL)",
          "CREATE INDEX alarms_by_time ON alarms (time)",
          "CREATE TABLE retained (id TEXT PRIMARY KEY, number INTEGER)",
          "CREATE TABLE audit (number INTEGER PRIMARY KEY AUTOINCREMENT, time INTEGER, user TEXT, origin TEXT, action TEXT, target TEXT, before TEXT, after TEXT, accepted INTEGER, note TEXT)",
          "CREATE INDEX audit_by_time ON audit (time)");

  /** For the few alarm events whose quality is not good. No other part of the file needs it. */
  private static final String QUALITIES =
      "CREATE TABLE IF NOT EXISTS qualities (number INTEGER PRIMARY KEY, quality TEXT)";

  final StoreFile file;

  public Events(Path dataFolder) {
    file = new StoreFile(dataFolder.resolve("events.db"), 1, SCHEMA);
  }

  public void alarms(Span span, Predicate<Alarm> visitor) throws IOException {
    file.read(db -> scan(db, ratedAlarms(db), span, row -> visitor.test(alarm(row))));
  }

  public void audit(Span span, Predicate<AuditEntry> visitor) throws IOException {
    file.read(db -> scan(db, "audit", span, row -> visitor.test(entry(row))));
  }

  /** The alarms that were on the alarm list at the last commit. */
  public List<Alarm> retained() throws IOException {
    var alarms = new ArrayList<Alarm>();
    file.read(
        db ->
            db.query(
                "SELECT * FROM %s WHERE number IN (SELECT number FROM retained)"
                    .formatted(ratedAlarms(db)),
                row -> alarms.add(alarm(row))));
    return alarms;
  }

  public long lastAlarmEvent() throws IOException {
    long[] last = {0};
    file.read(db -> last[0] = db.number("SELECT max(number) FROM alarms"));
    return last[0];
  }

  /** Adds an entry from outside the server, while that runs or not. */
  public void add(AuditEntry entry) throws IOException {
    PrivateFiles.create(file.path());
    try {
      file.write(
          db -> {
            insert(db, entry);
            Age.note(db, 0, entry.epochMillis());
          });
    } finally {
      file.close();
    }
  }

  private static String ratedAlarms(Sql db) throws SQLException {
    return hasQualities(db)
        ? "alarms LEFT JOIN qualities USING (number)"
        : "(SELECT *, NULL AS quality FROM alarms)";
  }

  private static boolean hasQualities(Sql db) throws SQLException {
    return db.number("SELECT count(*) FROM sqlite_schema WHERE name = 'qualities'") > 0;
  }

  private static void scan(Sql db, String table, Span span, Sql.Rows rows) throws SQLException {
    String sql =
        "SELECT * FROM %s WHERE time BETWEEN ? AND ? ORDER BY time%s, number%s"
            .formatted(table, span.order(), span.order());
    db.query(sql, rows, span.earliestMillis(), span.latestMillis());
  }

  static void insert(Sql db, Alarm alarm) throws SQLException {
    db.run(
        "INSERT OR REPLACE INTO alarms VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        alarm.event(),
        alarm.epochMillis(),
        alarm.source(),
        alarm.name(),
        alarm.raisedEvent(),
        alarm.activeMillis(),
        alarm.active(),
        alarm.acknowledged(),
        alarm.level().name(),
        alarm.priority(),
        alarm.lastPriority(),
        alarm.message(),
        alarm.shelvedUntilMillis(),
        alarm.user(),
        alarm.comment(),
        alarm.limits().get(Level.LOLO),
        alarm.limits().get(Level.LO),
        alarm.limits().get(Level.HI),
        alarm.limits().get(Level.HIHI));
    if (alarm.quality() != Quality.GOOD) {
      db.run(QUALITIES);
      db.run(
          "INSERT OR REPLACE INTO qualities VALUES (?, ?)", alarm.event(), alarm.quality().name());
    }
    if (alarm.retained()) {
      db.run("INSERT OR REPLACE INTO retained VALUES (?, ?)", alarm.id(), alarm.event());
    } else {
      db.run("DELETE FROM retained WHERE id = ?", alarm.id());
    }
  }

  private static Alarm alarm(ResultSet row) throws SQLException {
    var limits = new EnumMap<Level, Double>(Level.class);
    for (Level level : List.of(Level.LOLO, Level.LO, Level.HI, Level.HIHI)) {
      double limit = row.getDouble(level.name());
      if (!row.wasNull()) {
        limits.put(level, limit);
      }
    }
    return new Alarm(
        row.getString("source"),
        row.getString("name"),
        limits,
        row.getLong("number"),
        row.getLong("raised"),
        row.getLong("time"),
        row.getLong("active_time"),
        row.getBoolean("active"),
        row.getBoolean("acknowledged"),
        Level.valueOf(row.getString("level")),
        row.getInt("priority"),
        row.getInt("last_priority"),
        row.getString("message"),
        row.getLong("shelved_until"),
        row.getString("user"),
        row.getString("comment"),
        Quality.valueOf(Objects.requireNonNullElse(row.getString("quality"), "GOOD")));
  }

  /** Gives the entry with its number. */
  static AuditEntry insert(Sql db, AuditEntry entry) throws SQLException {
    return entry.numbered(
        db.number(
            "INSERT INTO audit VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING number",
            entry.epochMillis(),
            entry.user(),
            entry.origin(),
            entry.action(),
            entry.target(),
            entry.before(),
            entry.after(),
            entry.accepted(),
            entry.note()));
  }

  private static AuditEntry entry(ResultSet row) throws SQLException {
    return new AuditEntry(
        row.getLong("number"),
        row.getLong("time"),
        row.getString("user"),
        row.getString("origin"),
        row.getString("action"),
        row.getString("target"),
        row.getString("before"),
        row.getString("after"),
        row.getBoolean("accepted"),
        row.getString("note"));
  }

  /** Refused attempts have their own limit, so that no flood of them displaces a real change. */
  static void prune(Sql db, long beforeMillis) throws SQLException {
    String unneeded = "DELETE FROM alarms WHERE number NOT IN (SELECT number FROM retained) AND ";
    db.run(unneeded + "time < ?", beforeMillis);
    db.run(
        unneeded + "number <= (SELECT number FROM alarms ORDER BY number DESC LIMIT 1 OFFSET ?)",
        MAX_ROWS);
    if (hasQualities(db)) {
      db.run("DELETE FROM qualities WHERE number NOT IN (SELECT number FROM alarms)");
    }
    db.run("DELETE FROM audit WHERE time < ?", beforeMillis);
    for (boolean accepted : new boolean[] {true, false}) {
      db.run(
          "DELETE FROM audit WHERE accepted = ?1 AND number <= (SELECT number FROM audit WHERE accepted = ?1 ORDER BY number DESC LIMIT 1 OFFSET ?2)",
          accepted,
          accepted ? MAX_ROWS : MAX_ROWS / 10);
    }
  }
}
