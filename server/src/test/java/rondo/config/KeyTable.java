package rondo.config;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A table of keys in the manual. A comment above it says where the keys come from, as in {@code
 * <!-- keys: ServerConfig web.:ServerConfig.Web +version -->}: a record, one whose keys have a
 * prefix, or a key that is read by hand.
 *
 * @param line that of the comment, from 1
 */
record KeyTable(Path page, int line, List<String> sources, List<String> lines) {
  private static final Pattern MARK = Pattern.compile("<!-- keys: (.+) -->");
  private static final Pattern CODE = Pattern.compile("`([^`]+)`");

  static List<KeyTable> allOn(Path page) throws IOException {
    List<String> text = Files.readAllLines(page);
    var tables = new ArrayList<KeyTable>();
    for (int i = 0; i < text.size(); i++) {
      Matcher mark = MARK.matcher(text.get(i));
      if (mark.matches()) {
        List<String> rows = text.stream().skip(i + 1L).takeWhile(l -> l.startsWith("|")).toList();
        tables.add(new KeyTable(page, i + 1, List.of(mark.group(1).split(" ", -1)), rows));
      }
    }
    return tables;
  }

  String place(int index) {
    return page.toString().replaceFirst("^\\.\\./", "") + ":" + (line + 1 + index) + ": ";
  }

  /** Each way in which it differs from these keys, with the row to write. */
  List<String> faults(List<KeyRow> keys) {
    boolean online = keys.stream().anyMatch(KeyRow::online);
    String header = "| Key | Type | Default | " + (online ? "Online | " : "") + "Meaning |";
    if (lines.size() < 2 || !lines.get(0).startsWith(header)) {
      return List.of(place(0) + "start the table with " + header);
    }
    var faults = new ArrayList<String>();
    var byPath = new LinkedHashMap<String, KeyRow>();
    for (KeyRow key : keys) {
      if (!byPath.computeIfAbsent(key.path(), path -> key).equals(key)) {
        faults.add(place(-1) + "these records differ on " + key.path() + "; give each a table");
      }
    }
    var found = new HashSet<String>();
    for (int i = 2; i < lines.size(); i++) {
      List<String> cells = cells(lines.get(i));
      List<String> names = CODE.matcher(cells.get(0)).results().map(m -> m.group(1)).toList();
      if (names.isEmpty() || cells.size() != cells(lines.get(0)).size()) {
        faults.add(place(i) + "a row has a `key`, and a cell for each column");
        continue;
      }
      for (String name : names) {
        // The manual may call an entry what it is, such as TAG.
        String path = name.replaceAll("[A-Z]{2,}", "NAME");
        KeyRow key = byPath.get(path);
        if (key == null || !found.add(path)) {
          faults.add(place(i) + "remove `" + name + "`: there is no such key, or it stands twice");
        } else if (!row(key, cells).equalsIgnoreCase(lines.get(i))) {
          String mend = names.size() > 1 ? "for `" + name + "` write " : "write ";
          faults.add(place(i) + mend + row(key, cells));
        }
      }
    }
    byPath.keySet().removeAll(found);
    byPath.values().forEach(key -> faults.add(place(lines.size()) + "add " + blankRow(key)));
    return faults;
  }

  private String blankRow(KeyRow key) {
    var cells = new ArrayList<>(cells(lines.get(0)).stream().map(title -> "").toList());
    cells.set(0, "`" + key.path() + "`");
    return row(key, cells);
  }

  /** The row as it should be: what the code says, and elsewhere what the writer has. */
  private String row(KeyRow key, List<String> cells) {
    List<String> titles = cells(lines.get(0));
    // Only the code may give a default as a literal, or one that was removed would go unnoticed.
    String ownDefault = CODE.matcher(cells.get(2)).matches() ? "" : cells.get(2);
    Map<String, String> known =
        Map.of(
            "Type", Objects.requireNonNullElse(key.type(), cells.get(1)),
            "Default", Objects.requireNonNullElse(key.byDefault(), ownDefault),
            "Online", key.online() ? "yes" : "no");
    List<String> wanted =
        IntStream.range(0, titles.size())
            .mapToObj(
                i -> {
                  String cell = known.getOrDefault(titles.get(i), cells.get(i));
                  return cell.isEmpty() ? "(" + titles.get(i) + ", in words)" : cell;
                })
            .toList();
    return "| " + String.join(" | ", wanted) + " |";
  }

  private static List<String> cells(String row) {
    return Pattern.compile("(?<=\\|)([^|]*)(?=\\|)")
        .matcher(row)
        .results()
        .map(cell -> cell.group(1).strip())
        .toList();
  }
}
