package rondo.server.services.history;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import rondo.math.Numbers;
import rondo.server.runtime.tag.Level;
import rondo.server.runtime.tag.Quality;

/** Exports the record as CSV (RFC 4180) that a spreadsheet opens without running any of it. */
public final class Csv {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);
  private static final Pattern PLAIN = Pattern.compile("|\\w[\\w.-]*|-\\d[\\d.]*([eE]-?\\d+)?");
  private static final Pattern FORMULA = Pattern.compile("(^|[;\\t\\r\\n])(?=[\\s\"]*[=+@-])");

  private final Appendable out;
  private final long maxChars;
  private long chars;

  /** Writing stops early once {@code maxChars} are passed; see {@link #isCut}. */
  public Csv(Appendable out, long maxChars) {
    this.out = out;
    this.maxChars = maxChars;
  }

  public boolean isCut() {
    return chars > maxChars;
  }

  /** Tag by tag, each starting from what it held when the span began. */
  public void history(History history, List<String> paths, Span span) throws IOException {
    header("time,path,value,quality");
    for (int i = 0; i < paths.size() && !isCut(); i++) {
      String path = paths.get(i);
      long from =
          history
              .at(path, span.earliestMillis())
              .map(Point::epochMillis)
              .orElse(span.earliestMillis());
      history.scan(
          path,
          span.from(from),
          point -> row(point.epochMillis(), path, value(point), point.qualityLabel()));
    }
  }

  private static Object value(Point point) {
    if (!point.isGood() && point.quality() != Quality.OUT_OF_RANGE) {
      return "";
    }
    if (point.detail() instanceof double[] numbers) {
      return Arrays.stream(numbers)
          .mapToObj(Numbers::exact)
          .collect(Collectors.joining(" ", "[", "]"));
    }
    Object detail = point.detail();
    return detail != null ? detail : Numbers.exact(point.value());
  }

  public void alarms(Events events, Span span) throws IOException {
    header("time,id,priority,active,acknowledged,shelved_until,level,message,user,comment");
    events.alarms(
        span,
        alarm ->
            row(
                alarm.epochMillis(),
                alarm.id(),
                alarm.priority(),
                alarm.active(),
                alarm.acknowledged(),
                alarm.shelved() ? time(alarm.shelvedUntilMillis()) : "",
                alarm.level() == Level.NONE ? "" : alarm.level().key(),
                alarm.message(),
                alarm.user(),
                alarm.comment()));
  }

  public void audit(Events events, Span span) throws IOException {
    header("time,user,origin,action,target,old,new,outcome,note");
    events.audit(
        span,
        entry ->
            row(
                entry.epochMillis(),
                entry.user(),
                entry.origin(),
                entry.action(),
                entry.target(),
                entry.before(),
                entry.after(),
                entry.outcome(),
                entry.note()));
  }

  private void header(String names) throws IOException {
    out.append("\uFEFF").append(names).append("\r\n"); // the mark tells a spreadsheet it is UTF-8
  }

  private boolean row(long epochMillis, Object... cells) {
    var line = new StringJoiner(",", "", "\r\n");
    line.add(time(epochMillis));
    for (Object cell : cells) {
      line.add(cell(cell.toString()));
    }
    try {
      out.append(line.toString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    chars += line.length();
    return !isCut();
  }

  private static String time(long epochMillis) {
    return TIME.format(Instant.ofEpochMilli(epochMillis));
  }

  static String cell(String text) {
    if (PLAIN.matcher(text).matches()) {
      return text;
    }
    // Where the list separator is ';' or a tab, a cell may also start after one of those.
    String inert = FORMULA.matcher(text).replaceAll("$1'");
    return '"' + inert.replace("\"", "\"\"") + '"';
  }
}
