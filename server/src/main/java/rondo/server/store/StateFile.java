package rondo.server.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;
import rondo.control.SavedState;

/** The SQLite file of what is {@link Retained}. One thread at a time uses it. */
public final class StateFile implements AutoCloseable {
  public static final String NAME = "state.db";

  private static final int VERSION = 1;
  private static final List<String> SCHEMA =
      List.of(
          """
          CREATE TABLE retained (
            name TEXT PRIMARY KEY, value REAL NOT NULL, configured REAL NOT NULL, text TEXT NOT NULL,
            state BLOB, saved_ms INTEGER NOT NULL, checksum INTEGER NOT NULL)
          """);

  private final Connection connection;

  public StateFile(Path file) throws SQLException {
    connection = Database.open(file, VERSION, SCHEMA);
  }

  /**
   * Everything in it. SQLite checks its own structure but not the values, so each has a checksum.
   */
  public List<Retained> load() throws SQLException {
    var all = new ArrayList<Retained>();
    try (Statement statement = connection.createStatement()) {
      try (ResultSet check = statement.executeQuery("PRAGMA integrity_check(1)")) {
        if (!check.next() || !"ok".equals(check.getString(1))) {
          throw new SQLException("it is damaged");
        }
      }
      try (ResultSet rows = statement.executeQuery("SELECT * FROM retained")) {
        while (rows.next()) {
          all.add(read(rows));
        }
      }
    }
    return all;
  }

  private static Retained read(ResultSet row) throws SQLException {
    String name = Objects.requireNonNullElse(row.getString("name"), "");
    String text = Objects.requireNonNullElse(row.getString("text"), "");
    long savedMillis = row.getLong("saved_ms");
    byte[] state = row.getBytes("state");
    var plain =
        new Retained(
            name, row.getDouble("value"), row.getDouble("configured"), text, null, savedMillis);
    if (checksum(plain, state) != row.getLong("checksum")) {
      throw new SQLException("one of its values is damaged");
    }
    return state == null ? plain : Retained.state(name, text, decode(state), savedMillis);
  }

  /** Writes all of these or none. They are on the disk when it returns; after a failure, close. */
  public void save(Collection<Retained> changes) throws SQLException {
    try (Statement statement = connection.createStatement();
        PreparedStatement put =
            connection.prepareStatement("REPLACE INTO retained VALUES (?, ?, ?, ?, ?, ?, ?)")) {
      statement.execute("BEGIN");
      for (Retained change : changes) {
        byte[] state = change.state() == null ? null : encode(change.state());
        put.setString(1, change.name());
        put.setDouble(2, change.value());
        put.setDouble(3, change.configured());
        put.setString(4, change.text());
        put.setBytes(5, state);
        put.setLong(6, change.epochMillis());
        put.setLong(7, checksum(change, state));
        put.executeUpdate();
      }
      statement.execute("COMMIT");
    }
  }

  private static long checksum(Retained row, byte @Nullable [] state) {
    var crc = new CRC32();
    crc.update((row.name() + "\n" + row.text()).getBytes(UTF_8));
    // Adding 0 turns −0 into 0, as SQLite does.
    crc.update(
        ByteBuffer.allocate(24)
            .putDouble(row.value() + 0.0)
            .putDouble(row.configured() + 0.0)
            .putLong(row.epochMillis())
            .array());
    if (state != null) {
      crc.update(state);
    }
    return crc.getValue();
  }

  /** The version, then for each array its name and its values, each after its length. */
  private static byte[] encode(SavedState state) {
    int size = Integer.BYTES;
    for (var array : state.arrays().entrySet()) {
      size += 2 * Integer.BYTES + array.getKey().getBytes(UTF_8).length;
      size += Double.BYTES * array.getValue().length;
    }
    ByteBuffer out = ByteBuffer.allocate(size).putInt(state.version());
    state
        .arrays()
        .forEach(
            (name, values) -> {
              byte[] letters = name.getBytes(UTF_8);
              out.putInt(letters.length).put(letters).putInt(values.length);
              for (double value : values) {
                out.putDouble(value);
              }
            });
    return out.array();
  }

  private static SavedState decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    int version = in.getInt();
    var arrays = new HashMap<String, double[]>();
    while (in.hasRemaining()) {
      byte[] letters = new byte[in.getInt()];
      double[] values = new double[in.get(letters).getInt()];
      for (int i = 0; i < values.length; i++) {
        values[i] = in.getDouble();
      }
      arrays.put(new String(letters, UTF_8), values);
    }
    return new SavedState(version, arrays);
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
