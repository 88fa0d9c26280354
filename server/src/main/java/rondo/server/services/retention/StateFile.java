package rondo.server.services.retention;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;
import rondo.control.SavedState;
import rondo.server.runtime.plc.Retained;
import rondo.server.services.store.StoreFile;

/** The SQLite file of what is {@link Retained}. One thread at a time uses it. */
public final class StateFile {
  public static final String NAME = "state.db";

  private static final int VERSION = 1;
  private static final List<String> SCHEMA =
      List.of(
          """
          CREATE TABLE retained (
            name TEXT PRIMARY KEY, value REAL NOT NULL, configured REAL NOT NULL, text TEXT NOT NULL,
            state BLOB, saved_ms INTEGER NOT NULL, checksum INTEGER NOT NULL)
          """);

  private final StoreFile file;

  public StateFile(Path path) {
    file = new StoreFile(path, VERSION, SCHEMA);
  }

  /**
   * Everything in it. SQLite checks its own structure but not the values, so each has a checksum.
   */
  public List<Retained> load() throws IOException {
    var all = new ArrayList<Retained>();
    file.read(
        db -> {
          if (db.number("SELECT integrity_check = 'ok' FROM pragma_integrity_check LIMIT 1") != 1) {
            throw new SQLException("it is damaged");
          }
          db.query("SELECT * FROM retained", row -> all.add(read(row)));
        });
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

  /** Writes all of these or none. They are on the disk when it returns. */
  void save(Collection<Retained> changes) throws IOException {
    file.write(
        db -> {
          for (Retained row : changes) {
            byte[] state = row.state() == null ? null : encode(row.state());
            db.run(
                "REPLACE INTO retained VALUES (?, ?, ?, ?, ?, ?, ?)",
                row.name(),
                row.value(),
                row.configured(),
                row.text(),
                state,
                row.epochMillis(),
                checksum(row, state));
          }
        });
    // So that the file is whole even if its journal is lost, as when someone copies it alone.
    file.checkpoint();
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
    for (Map.Entry<String, double[]> array : state.arrays().entrySet()) {
      byte[] letters = array.getKey().getBytes(UTF_8);
      out.putInt(letters.length).put(letters).putInt(array.getValue().length);
      Arrays.stream(array.getValue()).forEach(out::putDouble);
    }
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

  /** The next save opens it afresh. */
  void close() {
    file.close();
  }
}
