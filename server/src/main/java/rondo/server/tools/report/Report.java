package rondo.server.tools.report;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import rondo.math.Numbers;
import rondo.server.api.trend.Assets;

/** One HTML file that needs no other and no network. All that it is given stays text. */
public final class Report {
  /** A table's cell that leads to another file. */
  public record Link(String text, String href) {}

  /** A table's cell that must catch the eye. */
  public record Failure(String text) {}

  private final String title;
  private final StringBuilder body = new StringBuilder();
  private boolean hasCharts;

  public Report(String title) {
    this.title = title;
    add("h1", title);
  }

  public Report heading(String text) {
    return add("h2", text);
  }

  public Report paragraph(String text) {
    return add("p", text);
  }

  /** A cell is a {@link Link}, a {@link Failure}, a number (NaN leaves it empty) or any text. */
  public Report table(List<String> headings, List<? extends List<?>> rows) {
    body.append("<table><thead><tr>");
    for (int i = 0; i < headings.size(); i++) {
      boolean numeric = !rows.isEmpty() && rows.get(0).get(i) instanceof Number;
      body.append(numeric ? "<th class=\"number\">" : "<th>")
          .append(escape(headings.get(i)))
          .append("</th>");
    }
    body.append("</tr></thead><tbody>\n");
    rows.forEach(
        row -> body.append(row.stream().map(Report::cell).collect(joining("", "<tr>", "</tr>\n"))));
    body.append("</tbody></table>\n");
    return this;
  }

  /** Preformatted text, folded away under its title. */
  public Report listing(String summary, String text) {
    body.append("<details>");
    add("summary", summary).add("pre", text).body.append("</details>\n");
    return this;
  }

  public Report chart(Chart chart) {
    if (!chart.isEmpty()) {
      hasCharts = true;
      body.append("<script class=\"chart\" type=\"application/json\">")
          .append(chart.json().replace("<", "\\u003c"))
          .append("</script>\n");
    }
    return this;
  }

  public void write(Path file) throws IOException {
    // The modules become one, so their imports of each other go.
    String modules =
        assets("dom.js", "format.js", "chart.js", "report.js")
            .replaceAll("(?m)^import [^;]*;$", "");
    Files.writeString(
        file,
        """
        <!doctype html>
        <html lang="en"><head><meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>%s</title><link rel="icon" href="data:,"><style>%s</style></head>
        <body><main>
        %s</main>%s</body></html>
        """
            .formatted(
                escape(title),
                assets("uplot.css", "base.css", "report.css"),
                body,
                hasCharts
                    ? "<script>"
                        + assets("uplot.js")
                        + "</script><script type=\"module\">"
                        + modules
                        + "</script>"
                    : ""));
  }

  private static String assets(String... names) {
    return Arrays.stream(names).map(name -> Assets.find(name).orElseThrow()).collect(joining("\n"));
  }

  private static String cell(Object cell) {
    if (cell instanceof Link link) {
      return "<td><a href=\"" + escape(link.href()) + "\">" + escape(link.text()) + "</a></td>";
    }
    if (cell instanceof Failure failure) {
      return "<td class=\"failure\">" + escape(failure.text()) + "</td>";
    }
    if (cell instanceof Number number) {
      String digits =
          number instanceof Double real
              ? (real.isNaN() ? "" : Numbers.brief(real))
              : number.toString();
      return "<td class=\"number\">" + digits + "</td>";
    }
    return "<td>" + escape(String.valueOf(cell)) + "</td>";
  }

  private Report add(String element, String text) {
    body.append('<')
        .append(element)
        .append('>')
        .append(escape(text))
        .append("</")
        .append(element)
        .append(">\n");
    return this;
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
