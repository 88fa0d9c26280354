package rondo.csv;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A date and time in seconds, read with the day first and with the month first. A reading that is
 * no date is NaN. With no offset written, the time is taken as UTC.
 *
 * @param dated false for a time of day alone
 */
record Timestamp(double dayFirst, double monthFirst, boolean dated) {
  static final double DAY_SECONDS = 86_400;

  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
  private static final Pattern FORM =
      Pattern.compile(
          "(?:(?<a>\\d{1,4}|[a-z]{3,9})(?<mark>[-/. ])(?<b>\\d{1,2}|[a-z]{3,9})(?:[-/. ]|, )(?<c>\\d{1,4})(?:[t _-]+|, |$))?"
              + "(?:(?<h>\\d{1,4}):(?<m>[0-5]\\d)(?::(?<s>[0-6]\\d(?:[.,]\\d{1,9})?))? ?(?<half>[ap]m)?"
              + " ?(?:z|utc|gmt)?(?:(?<zh>[-+]\\d\\d):?(?<zm>\\d\\d)?)?)?");

  /** Null if the text is not of this kind. */
  static @Nullable Timestamp parse(String text) {
    Matcher parts = FORM.matcher(text.toLowerCase(Locale.ROOT));
    if (text.isEmpty() || !parts.matches()) {
      return null;
    }
    double hours = number(parts.group("h"));
    if (parts.group("half") != null) {
      hours = hours % 12 + (parts.group("half").equals("pm") ? 12 : 0);
    }
    double zoneHours = number(parts.group("zh"));
    double minutes = number(parts.group("m")) - Math.copySign(number(parts.group("zm")), zoneHours);
    double seconds = 3600 * (hours - zoneHours) + 60 * minutes + number(parts.group("s"));
    String a = parts.group("a");
    if (a == null) {
      return new Timestamp(seconds, seconds, false);
    }
    String b = parts.group("b");
    String c = parts.group("c");
    boolean named = Character.isLetter(a.charAt(0));
    double dayFirst = named ? day(c, a, b) : a.length() == 4 ? day(a, b, c) : day(c, b, a);
    boolean open = a.length() <= 2 && b.length() <= 2 && !parts.group("mark").equals(".");
    double monthFirst = open ? day(c, a, b) : dayFirst;
    return Double.isNaN(dayFirst) && Double.isNaN(monthFirst)
        ? null
        : new Timestamp(dayFirst + seconds, monthFirst + seconds, true);
  }

  private static double day(String year, String month, String day) {
    try {
      int m =
          month.length() > 2 ? MONTHS.indexOf(month.substring(0, 3)) + 1 : Integer.parseInt(month);
      int y = Integer.parseInt(year) + (year.length() <= 2 ? 2000 : 0);
      return m > 12
          ? Double.NaN
          : (double) LocalDate.of(y, m, Integer.parseInt(day)).toEpochDay() * DAY_SECONDS;
    } catch (DateTimeException | NumberFormatException e) {
      return Double.NaN;
    }
  }

  private static double number(@Nullable String text) {
    return text == null ? 0 : Double.parseDouble(text.replace(',', '.'));
  }
}
