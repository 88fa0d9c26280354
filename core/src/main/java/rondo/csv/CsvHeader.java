package rondo.csv;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import rondo.config.ConfigException;
import rondo.config.Origin;
import rondo.config.Suggestions;

/** The row that names a file's columns, with the separator that splits it. */
record CsvHeader(Path file, Charset charset, char separator, int line, List<String> titles) {
  private static final int MAX_ROWS_ABOVE = 100;
  private static final Pattern UNIT = Pattern.compile("[(\\[（]([^()\\[\\]]{0,40})[)\\]）]$");
  private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}]+");

  /** From strict to loose: "Heater 1 (%)" is also "heater 1" and "Heater1". */
  private static final List<UnaryOperator<String>> SPELLINGS =
      List.of(
          title -> title,
          CsvHeader::folded,
          title -> folded(nameOf(title)),
          title -> bare(nameOf(title)),
          CsvHeader::bare);

  /** The row that holds most of {@code names}; of several such, the first with the most cells. */
  static CsvHeader find(Path file, Charset charset, Collection<String> names) throws IOException {
    List<String> wanted = names.stream().map(name -> bare(nameOf(name))).toList();
    CsvHeader best = null;
    long bestCount = -1;
    for (char separator : new char[] {',', ';', '\t', '|'}) {
      try (var rows = new CsvRows(file, charset, separator)) {
        List<String> row;
        for (int i = 0; i <= MAX_ROWS_ABOVE && (row = rows.next()) != null; i++) {
          List<String> found = row.stream().map(title -> bare(nameOf(title))).toList();
          long count = wanted.stream().filter(found::contains).count();
          if (best == null
              || count > bestCount
              || (count == bestCount && words(row) > words(best.titles))) {
            best = new CsvHeader(file, charset, separator, rows.line(), row);
            bestCount = count;
          }
        }
      }
    }
    if (best == null) {
      throw new ConfigException(file, "the file is empty");
    }
    return best;
  }

  private static long words(List<String> row) {
    return row.stream()
        .filter(cell -> !cell.isEmpty() && Character.isLetter(cell.charAt(0)))
        .count();
  }

  /** The rows below this one. */
  CsvRows open() throws IOException {
    var rows = new CsvRows(file, charset, separator);
    while (rows.line() < line && rows.next() != null) {}
    return rows;
  }

  Origin origin() {
    return new Origin(file.toString(), line, 0, "");
  }

  /** The place of the column that a user means by {@code name}, or -1. */
  int indexOf(String name) {
    for (UnaryOperator<String> spelling : SPELLINGS) {
      String wanted = spelling.apply(name.strip());
      int[] found =
          IntStream.range(0, titles.size())
              .filter(i -> !wanted.isEmpty() && spelling.apply(titles.get(i)).equals(wanted))
              .toArray();
      if (found.length > 1) {
        throw new ConfigException(
            origin(),
            "'%s' could be column %d, '%s', or column %d, '%s'; give its full name, or rename one"
                .formatted(
                    name, found[0] + 1, titles.get(found[0]), found[1] + 1, titles.get(found[1])));
      }
      if (found.length == 1) {
        return found[0];
      }
    }
    return -1;
  }

  int require(String name) {
    int index = indexOf(name);
    if (index < 0) {
      List<String> known = titles.stream().map(Suggestions::shorten).toList();
      boolean guessed = !charset.name().startsWith("UTF");
      throw new ConfigException(
          origin(),
          Suggestions.unknown("column", name, known)
              + (guessed ? " (read as " + charset + "; name another with --encoding)" : ""));
    }
    return index;
  }

  /** A title less the unit in brackets at its end. */
  static String nameOf(String title) {
    return UNIT.matcher(title.strip()).replaceFirst("").strip();
  }

  static String unitOf(String title) {
    Matcher unit = UNIT.matcher(title);
    return unit.find() ? unit.group(1).strip() : "";
  }

  private static String folded(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
  }

  /** Only the letters and digits, in lower case. */
  static String bare(String text) {
    return PUNCTUATION.matcher(folded(text)).replaceAll("");
  }
}
