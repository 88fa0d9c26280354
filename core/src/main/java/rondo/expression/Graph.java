package rondo.expression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import rondo.config.ConfigException;
import rondo.config.Origin;

/**
 * Expressions that share their common parts. Each is known by the number of its last vertex, and
 * its operands have lower numbers. Constants are folded as the graph grows, so a derivative that is
 * zero by structure is exactly {@link #ZERO}.
 *
 * <p>Differentiation is forward mode, and gives further expressions. So it can be repeated to any
 * order, and is paid for once, before the loop starts. Not thread-safe.
 */
public final class Graph {
  public static final int ZERO = 0;
  static final int ONE = 1;
  private static final int MAX_VERTICES = 300_000;

  /** An operand that the operation does not use is {@link #ZERO}. */
  record Vertex(Op op, int a, int b, int c, double value) {}

  private final List<Vertex> vertices = new ArrayList<>();
  private final Map<Vertex, Integer> numbers = new HashMap<>();
  private final Origin origin;

  /** An empty graph, which blames {@code origin} if it grows beyond its limit. */
  public Graph(Origin origin) {
    this.origin = origin;
    constant(0);
    constant(1);
  }

  public int constant(double value) {
    return intern(new Vertex(Op.CONSTANT, ZERO, ZERO, ZERO, value + 0.0)); // −0 becomes 0
  }

  public int[] variables(int count) {
    return IntStream.range(0, count)
        .map(i -> intern(new Vertex(Op.VARIABLE, ZERO, ZERO, ZERO, vertices.size())))
        .toArray();
  }

  boolean isConstant(int expression) {
    return vertices.get(expression).op() == Op.CONSTANT;
  }

  /** The value of an expression with no variable in it. */
  double valueOf(int constant) {
    return vertices.get(constant).value();
  }

  int add(int a, int b) {
    return a == ZERO ? b : b == ZERO ? a : apply(Op.ADD, a, b, ZERO);
  }

  int subtract(int a, int b) {
    return b == ZERO ? a : apply(Op.SUBTRACT, a, b, ZERO);
  }

  int multiply(int a, int b) {
    if (a == ZERO || b == ZERO) {
      return ZERO;
    }
    return a == ONE ? b : b == ONE ? a : apply(Op.MULTIPLY, Math.min(a, b), Math.max(a, b), ZERO);
  }

  public int divide(int a, int b) {
    return (a == ZERO && b != ZERO) || b == ONE ? a : apply(Op.DIVIDE, a, b, ZERO);
  }

  int power(int a, int b) {
    if (!isConstant(b)) {
      return apply(Op.EXP, multiply(b, apply(Op.LOG, a)));
    }
    if (b == ZERO || b == ONE) {
      return b == ZERO ? ONE : a;
    }
    return valueOf(b) == 2 ? multiply(a, a) : apply(Op.POWER, a, b, ZERO);
  }

  /** b where a ≥ 0, else c. */
  int select(int a, int b, int c) {
    return b == c ? b : apply(Op.SELECT, a, b, c);
  }

  int apply(Op function, int a) {
    return apply(function, a, ZERO, ZERO);
  }

  private int apply(Op op, int a, int b, int c) {
    return isConstant(a) && isConstant(b) && isConstant(c)
        ? constant(op.apply(valueOf(a), valueOf(b), valueOf(c)))
        : intern(new Vertex(op, a, b, c, 0));
  }

  private int intern(Vertex vertex) {
    if (vertices.size() >= MAX_VERTICES) {
      throw new ConfigException(
          origin,
          "the equations and their derivatives exceed the limit of "
              + MAX_VERTICES
              + " operations; simplify the model");
    }
    Integer known = numbers.putIfAbsent(vertex, vertices.size());
    if (known != null) {
      return known;
    }
    vertices.add(vertex);
    return vertices.size() - 1;
  }

  /** How fast expressions change while the variables change at these rates: Σ ∂e/∂v rate(v). */
  public int[] derivatives(int[] expressions, int[] variables, int[] rates) {
    int[] rate = new int[vertices.size()];
    for (int i = 0; i < variables.length; i++) {
      rate[variables[i]] = rates[i];
    }
    for (int e : partsOf(expressions)) {
      Vertex v = vertices.get(e);
      if (rate[v.a()] != ZERO || rate[v.b()] != ZERO || rate[v.c()] != ZERO) {
        rate[e] = chainRule(e, rate[v.a()], rate[v.b()], rate[v.c()]);
      }
    }
    return Arrays.stream(expressions).map(e -> rate[e]).toArray();
  }

  /** ∂expression/∂variable, with a row for each expression, row after row. */
  public int[] jacobian(int[] expressions, int[] variables) {
    int[] matrix = new int[expressions.length * variables.length];
    for (int j = 0; j < variables.length; j++) {
      int[] column = derivatives(expressions, new int[] {variables[j]}, new int[] {ONE});
      for (int i = 0; i < column.length; i++) {
        matrix[i * variables.length + j] = column[i];
      }
    }
    return matrix;
  }

  private int chainRule(int e, int da, int db, int dc) {
    Vertex vertex = vertices.get(e);
    int a = vertex.a();
    int b = vertex.b();
    return switch (vertex.op()) {
      case ADD -> add(da, db);
      case SUBTRACT -> subtract(da, db);
      case MULTIPLY -> add(multiply(da, b), multiply(a, db));
      case DIVIDE -> divide(subtract(da, multiply(e, db)), b);
      case POWER -> {
        int slope = multiply(b, power(a, subtract(b, ONE)));
        yield multiply(valueOf(b) == Math.rint(valueOf(b)) ? slope : wherePositive(a, slope), da);
      }
      case SQRT -> multiply(wherePositive(a, divide(constant(0.5), e)), da);
      case EXP -> multiply(e, da);
      case LOG -> divide(da, a);
      case SIN -> multiply(apply(Op.COS, a), da);
      case COS -> subtract(ZERO, multiply(apply(Op.SIN, a), da));
      case ATAN -> divide(da, add(ONE, multiply(a, a)));
      case TANH -> multiply(subtract(ONE, multiply(e, e)), da);
      case SELECT -> select(a, db, dc);
      case CONSTANT, VARIABLE -> throw new IllegalStateException("a leaf has no operands");
    };
  }

  private int wherePositive(int a, int value) {
    return select(subtract(ZERO, a), ZERO, value);
  }

  /** A program for {@code results}, whose {@code arguments} include every variable in them. */
  public Program compile(int[] arguments, int[] results) {
    return new Program(vertices, partsOf(results), arguments, results);
  }

  /** Every vertex that the expressions need, operands first. */
  private int[] partsOf(int[] expressions) {
    var needed = new BitSet();
    Arrays.stream(expressions).forEach(needed::set);
    for (int e = needed.length() - 1; e > ZERO; e = needed.previousSetBit(e - 1)) {
      Vertex vertex = vertices.get(e);
      needed.set(vertex.a());
      needed.set(vertex.b());
      needed.set(vertex.c());
    }
    return needed.stream().toArray();
  }
}
