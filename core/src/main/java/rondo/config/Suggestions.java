package rondo.config;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Locale;

/** Words the mend for a name that is not known. */
public final class Suggestions {
  private static final int MAX_LISTED = 24;
  private static final int MAX_COMPARED_CHARS = 100;

  private Suggestions() {}

  /** For example "unknown tag 'Heatr'; did you mean 'Heater'?", or else a list of the choices. */
  public static String unknown(String what, String name, Collection<String> known) {
    String problem = "unknown " + what + " '" + shorten(name) + "'; ";
    if (known.isEmpty()) {
      return problem + "there are none here";
    }
    // Case only breaks ties, as between the a1 and A1 of one model.
    String nearest =
        Collections.min(
            known,
            Comparator.<String>comparingInt(other -> distance(name, other))
                .thenComparingInt(other -> edits(name, other)));
    int distance = distance(name, nearest);
    if (distance < name.length() && distance <= Math.max(1, shorten(name).length() / 3)) {
      return problem + "did you mean '" + nearest + "'?";
    }
    String more = known.size() > MAX_LISTED ? ", ..." : "";
    return problem
        + "choose from "
        + known.stream().limit(MAX_LISTED).collect(joining(", "))
        + more;
  }

  public static String shorten(String text) {
    return text.length() <= MAX_COMPARED_CHARS
        ? text
        : text.substring(0, MAX_COMPARED_CHARS) + "...";
  }

  private static int distance(String first, String second) {
    return edits(first.toLowerCase(Locale.ROOT), second.toLowerCase(Locale.ROOT));
  }

  /** Edits that turn one word into the other, where a swap of neighbours counts as one. */
  private static int edits(String first, String second) {
    char[] a = shorten(first).toCharArray();
    char[] b = shorten(second).toCharArray();
    int[][] d = new int[a.length + 1][b.length + 1];
    for (int i = 0; i <= a.length; i++) {
      for (int j = 0; j <= b.length; j++) {
        if (i == 0 || j == 0) {
          d[i][j] = i + j;
          continue;
        }
        int replace = d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
        d[i][j] = Math.min(replace, 1 + Math.min(d[i - 1][j], d[i][j - 1]));
        if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
          d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
        }
      }
    }
    return d[a.length][b.length];
  }
}
