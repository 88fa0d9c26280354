package rondo.expression;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import rondo.config.Origin;
import rondo.config.Suggestions;

/**
 * Reads ordinary arithmetic into a {@link Graph}, or throws {@link Mistake}.
 *
 * <pre>
 * sum     = product {("+" | "-") product}
 * product = signed {("*" | "/") signed}
 * signed  = ("+" | "-") signed | atom [("^" | "**") signed]
 * atom    = number | name | name "(" sum {"," sum} ")" | "(" sum ")"
 * </pre>
 */
public final class Parser {
  public static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\d_]*+");

  private static final int MAX_CHARS = 4000;
  private static final int MAX_DEPTH = 50;
  private static final Pattern NUMBER =
      Pattern.compile("(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?");
  private static final List<String> FUNCTIONS =
      List.of(
          "exp", "log", "ln", "log10", "sqrt", "sin", "cos", "tan", "atan", "tanh", "abs", "min",
          "max");

  private final String text;
  private final Graph graph;
  private final Map<String, Integer> names;
  private int at;
  private int depth;

  private Parser(String text, Graph graph, Map<String, Integer> names) {
    // Typeset signs come along when an equation is copied from a paper.
    this.text =
        text.replaceAll("[−–]", "-").replace('×', '*').replace('·', '*').replace('\u00a0', ' ');
    this.graph = graph;
    this.names = names;
  }

  /** The expression that {@code text} stands for, given the expression behind each name. */
  public static int parse(String text, Graph graph, Map<String, Integer> names) {
    if (text.length() > MAX_CHARS) {
      throw new Mistake(
          0, "longer than the limit of " + MAX_CHARS + " characters; split it into terms");
    }
    var parser = new Parser(text, graph, names);
    int expression = parser.sum();
    if (parser.at < text.length()) {
      throw parser.expected("an operator, such as *");
    }
    return expression;
  }

  /** The finite value of arithmetic on numbers alone, such as 5/6. */
  public static double number(String text) {
    var graph = new Graph(Origin.of("number"));
    double value = graph.valueOf(parse(text, graph, Map.of()));
    if (!Double.isFinite(value)) {
      throw new Mistake(0, "expected a finite number, but this comes to " + value);
    }
    return value;
  }

  private int sum() {
    int sum = product();
    while (true) {
      if (take("+")) {
        sum = graph.add(sum, product());
      } else if (take("-")) {
        sum = graph.subtract(sum, product());
      } else {
        return sum;
      }
    }
  }

  private int product() {
    int product = signed();
    while (true) {
      if (take("*")) {
        product = graph.multiply(product, signed());
      } else if (take("/")) {
        product = graph.divide(product, signed());
      } else {
        return product;
      }
    }
  }

  private int signed() {
    if (++depth > MAX_DEPTH) {
      throw new Mistake(
          at, "nested beyond the limit of " + MAX_DEPTH + " levels; split it into terms");
    }
    int value;
    if (take("-")) {
      value = graph.subtract(Graph.ZERO, signed());
    } else if (take("+")) {
      value = signed();
    } else {
      int base = atom();
      value = take("^") || take("**") ? graph.power(base, signed()) : base;
    }
    depth--;
    return value;
  }

  private int atom() {
    if (take("(")) {
      int inner = sum();
      close();
      return inner;
    }
    int start = at;
    if (take(NUMBER)) {
      double value = Double.parseDouble(text.substring(start, at));
      if (Double.isInfinite(value)) {
        throw new Mistake(start, "this number is too large");
      }
      return graph.constant(value);
    }
    if (!take(NAME)) {
      throw expected("a number, a name or '('");
    }
    String name = text.substring(start, at);
    return take("(") ? call(name, start) : lookUp(name, start);
  }

  private int lookUp(String name, int start) {
    Integer known = names.get(name);
    if (known != null) {
      return known;
    }
    if (name.equals("pi")) {
      return graph.constant(Math.PI);
    }
    throw new Mistake(
        start,
        names.isEmpty()
            ? "expected a number, or arithmetic on numbers alone"
            : Suggestions.unknown("name", name, names.keySet()));
  }

  private int call(String name, int start) {
    if (!FUNCTIONS.contains(name)) {
      throw new Mistake(
          start,
          names.containsKey(name)
              ? name + " is not a function; write * before '('"
              : Suggestions.unknown("function", name, FUNCTIONS));
    }
    var arguments = new ArrayList<Integer>();
    do {
      arguments.add(sum());
    } while (take(","));
    close();
    int wanted = name.equals("min") || name.equals("max") ? 2 : 1;
    if (arguments.size() != wanted) {
      throw new Mistake(start, name + " takes " + (wanted == 1 ? "one value" : "two values"));
    }
    int a = arguments.get(0);
    int b = arguments.get(wanted - 1);
    return switch (name) {
      case "ln" -> graph.apply(Op.LOG, a);
      case "log10" -> graph.divide(graph.apply(Op.LOG, a), graph.constant(Math.log(10)));
      case "tan" -> graph.divide(graph.apply(Op.SIN, a), graph.apply(Op.COS, a));
      case "abs" -> graph.select(a, a, graph.subtract(Graph.ZERO, a));
      case "min" -> graph.select(graph.subtract(b, a), a, b);
      case "max" -> graph.select(graph.subtract(a, b), a, b);
      default -> graph.apply(Op.valueOf(name.toUpperCase(Locale.ROOT)), a);
    };
  }

  private void close() {
    if (!take(")")) {
      throw expected("an operator or ')'");
    }
  }

  private boolean take(String symbol) {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    boolean found = text.startsWith(symbol, at);
    at += found ? symbol.length() : 0;
    return found;
  }

  private boolean take(Pattern token) {
    Matcher matcher = token.matcher(text).region(at, text.length());
    boolean found = matcher.lookingAt();
    at = found ? matcher.end() : at;
    return found;
  }

  private Mistake expected(String what) {
    if (at == text.length()) {
      return new Mistake(at, "expected " + what + ", but the expression ends here");
    }
    String found = Character.toString(text.codePointAt(at));
    String mend = found.equals(",") ? "; if that is a decimal comma, write a point" : "";
    return new Mistake(at, "expected " + what + ", not '" + found + "'" + mend);
  }
}
