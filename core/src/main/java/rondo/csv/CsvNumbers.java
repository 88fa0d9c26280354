package rondo.csv;

import java.io.IOException;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rondo.config.ConfigException;
import rondo.config.Fault;
import rondo.csv.CsvOptions.Decimal;

/** Reads the cells of one column as numbers, however a spreadsheet has dressed them. */
final class CsvNumbers {
  private static final int MAX_CHARS = 100;

  /** Sign, digits with their marks, exponent, closing sign, unit. */
  private static final Pattern DRESSED =
      Pattern.compile(
          "([-+(]?) ?([\\d.,](?:[\\d.,]|[ '](?=\\d{3}))*+)([eE][-+]?\\d++)?([-)]?) ?([\\p{L}%°][\\p{L}\\d%°/^]*+)?");

  private static final Pattern WITH_POINT =
      Pattern.compile("(?:[1-9]\\d{0,2}(?:[, ']\\d{3})+|\\d*)(?:\\.\\d*)?");
  private static final Pattern WITH_COMMA =
      Pattern.compile("(?:[1-9]\\d{0,2}(?:[. ']\\d{3})+|\\d*)(?:,\\d*)?");
  private static final Pattern QUALITY =
      Pattern.compile("(?i)bad|uncertain|questionable|stale|invalid|error|k");

  private final Decimal decimal;
  private @Nullable String suffix;

  CsvNumbers(Decimal decimal) {
    this.decimal = decimal;
  }

  /**
   * The file's decimal mark, from the first cell in these columns that can be read only one way.
   */
  static Decimal decimalOf(CsvHeader header, int[] columns) throws IOException {
    Fault doubt = null;
    try (CsvRows rows = header.open()) {
      for (List<String> row = rows.next(); row != null; row = rows.next()) {
        for (int column : columns) {
          String cell = column < row.size() ? row.get(column) : "";
          Matcher parts = cell.contains(".") || cell.contains(",") ? undress(cell) : null;
          if (parts == null) {
            continue;
          }
          boolean point = WITH_POINT.matcher(parts.group(2)).matches();
          if (point != WITH_COMMA.matcher(parts.group(2)).matches()) {
            return point ? Decimal.POINT : Decimal.COMMA;
          }
          // Only semicolons cast doubt on 1.234: they are what countries of the comma use.
          if (point && doubt == null && (cell.contains(",") || header.separator() == ';')) {
            doubt =
                new Fault(
                    rows.origin(),
                    "'"
                        + cell
                        + "' could hold a fraction or thousands; give --decimal point or --decimal comma");
          }
        }
      }
    }
    if (doubt != null) {
      throw new ConfigException(List.of(doubt));
    }
    return Decimal.POINT;
  }

  /**
   * The value, or NaN if the cell holds none.
   *
   * @throws IllegalArgumentException if it has the other decimal mark
   */
  double parse(String cell) {
    double value = plain(cell);
    if (Double.isNaN(value)) {
      value = dressed(cell);
    } else if (suffix == null) {
      suffix = "";
    }
    return Math.abs(value) < 1e100 ? value : Double.NaN;
  }

  /** The unit that was typed beside the numbers, if any. */
  String unit() {
    return suffix == null ? "" : suffix;
  }

  /** The quick way, which nearly every cell takes. */
  private double plain(String cell) {
    char mark = decimal == Decimal.POINT ? '.' : ',';
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      boolean inside = i + 1 < cell.length() && (c == mark || "+-eE".indexOf(c) >= 0);
      if (i > MAX_CHARS || !(inside || (c >= '0' && c <= '9'))) {
        return Double.NaN;
      }
    }
    return cell.isEmpty() ? Double.NaN : number(cell.replace(mark, '.'));
  }

  private double dressed(String cell) {
    Matcher parts = undress(cell);
    if (parts == null) {
      return switch (cell.toLowerCase(Locale.ROOT)) {
        case "true", "on" -> 1;
        case "false", "off" -> 0;
        default -> Double.NaN;
      };
    }
    String digits = parts.group(2);
    boolean point = decimal == Decimal.POINT;
    if (!(point ? WITH_POINT : WITH_COMMA).matcher(digits).matches()) {
      if ((point ? WITH_COMMA : WITH_POINT).matcher(digits).matches()) {
        throw new IllegalArgumentException(
            "'%s' does not have the file's decimal %s; use one mark throughout, or give --decimal"
                .formatted(cell, point ? "point" : "comma"));
      }
      return Double.NaN;
    }
    // A word that only some cells carry is a remark on their quality, or another unit.
    String unit = parts.group(5) == null ? "" : parts.group(5);
    if (suffix == null && (unit.equals("K") || !QUALITY.matcher(unit).matches())) {
      suffix = unit;
    }
    String signs = parts.group(1) + parts.group(4);
    if (!(unit.isEmpty() || unit.equals(suffix)) || !List.of("", "+", "-", "()").contains(signs)) {
      return Double.NaN;
    }
    String plain = digits.replace(point ? "," : ".", "").replace(" ", "").replace("'", "");
    double value = number(plain.replace(',', '.') + (parts.group(3) == null ? "" : parts.group(3)));
    return signs.isEmpty() || signs.equals("+") ? value : -value;
  }

  private static @Nullable Matcher undress(String cell) {
    if (cell.length() > MAX_CHARS) {
      return null;
    }
    String text = Normalizer.normalize(cell, Normalizer.Form.NFKC);
    Matcher parts = DRESSED.matcher(text.replace('−', '-').replace('–', '-').replace('’', '\''));
    return parts.matches() ? parts : null;
  }

  private static double number(String text) {
    try {
      return Double.parseDouble(text);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }
}
