package rondo.expression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import rondo.expression.Graph.Vertex;

/** Expressions as a list of operations with no branch or loop. Not thread-safe. */
public final class Program {
  private record Instruction(Op op, int a, int b, int c, int result) {}

  private final Instruction[] instructions;
  private final double[] registers;
  private final int argumentCount;
  private final int[] results;

  Program(List<Vertex> vertices, int[] parts, int[] arguments, int[] wanted) {
    argumentCount = arguments.length;
    registers = new double[argumentCount + parts.length];
    int[] register = new int[vertices.size()];
    for (int i = 0; i < argumentCount; i++) {
      register[arguments[i]] = i;
    }
    var list = new ArrayList<Instruction>();
    int next = argumentCount;
    for (int part : parts) {
      Vertex v = vertices.get(part);
      if (v.op() == Op.CONSTANT) {
        registers[next] = v.value();
        register[part] = next++;
      } else if (v.op() != Op.VARIABLE) {
        list.add(new Instruction(v.op(), register[v.a()], register[v.b()], register[v.c()], next));
        register[part] = next++;
      }
    }
    instructions = list.toArray(Instruction[]::new);
    results = Arrays.stream(wanted).map(e -> register[e]).toArray();
  }

  /** Fills {@code values}, and allocates nothing. */
  public void evaluate(double[] arguments, double[] values) {
    double[] r = registers;
    System.arraycopy(arguments, 0, r, 0, argumentCount);
    for (Instruction step : instructions) {
      r[step.result()] = step.op().apply(r[step.a()], r[step.b()], r[step.c()]);
    }
    for (int i = 0; i < results.length; i++) {
      values[i] = r[results[i]];
    }
  }
}
