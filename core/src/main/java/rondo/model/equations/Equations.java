package rondo.model.equations;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import rondo.config.ConfigException;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Suggestions;
import rondo.expression.Graph;
import rondo.expression.Mistake;
import rondo.expression.Parser;
import rondo.math.Numbers;
import rondo.model.Signal;

/**
 * A model file's f and h as expressions, for one set of parameter values. Their arguments are the
 * states x, inputs u, disturbances d, and any parameters p that were left free to vary.
 */
final class Equations {
  final ModelFile file;
  final Graph graph;
  final int[] x;
  final int[] u;
  final int[] d;
  final int[] arguments;

  /** Per second. */
  final int[] f;

  final int[] h;

  private final ModelSource source;
  private final Map<String, Double> parameters;
  private final List<String> free;
  private final Map<String, Integer> names = new LinkedHashMap<>();
  private final Node[] derivatives;
  private final Faults faults = new Faults();

  Equations(ModelSource source, ModelFile file, Map<String, Double> parameters, List<String> free) {
    this.source = source;
    this.file = file;
    this.parameters = parameters;
    this.free = free;
    graph = new Graph(source.root.origin());
    x = declare(file.states());
    u = declare(file.inputs());
    d = declare(file.disturbances());
    int[] p = graph.variables(free.size());
    arguments = join(x, u, d, p);
    parameters.forEach(
        (name, value) ->
            names.put(name, free.contains(name) ? p[free.indexOf(name)] : graph.constant(value)));
    source.root.get("terms").asMap().forEach((name, node) -> names.put(name, parse(node)));

    derivatives = new Node[x.length];
    f = new int[x.length];
    readDerivatives();
    h = source.root.get("outputs").asMap().values().stream().mapToInt(this::output).toArray();
    faults.throwIfAny();
  }

  static int[] join(int[]... parts) {
    return Arrays.stream(parts).flatMapToInt(Arrays::stream).toArray();
  }

  private int[] declare(Map<String, ? extends ModelFile.Variable> section) {
    int[] variables = graph.variables(section.size());
    int i = 0;
    for (var entry : section.entrySet()) {
      names.put(entry.getKey(), variables[i]);
      names.put(
          Objects.requireNonNullElse(entry.getValue().symbol(), entry.getKey()), variables[i++]);
    }
    return variables;
  }

  /** After a mistake it goes on with zero, so as to find the other mistakes too. */
  private int parse(Node node) {
    return faults.attempt(node, () -> source.parse(node, text -> parse(text))).orElse(Graph.ZERO);
  }

  private int parse(String text) {
    try {
      return Parser.parse(text, graph, names);
    } catch (Mistake e) {
      Matcher word = Parser.NAME.matcher(text).region(e.offset(), text.length());
      if (word.lookingAt()
          && file.terms().containsKey(word.group())
          && !names.containsKey(word.group())) {
        throw new Mistake(
            e.offset(), "a term can use only the terms above it, so not " + word.group());
      }
      throw e;
    }
  }

  private void readDerivatives() {
    List<String> states = List.copyOf(file.states().keySet());
    Node section = source.root.get("derivatives");
    faults.checkEach(
        section,
        (name, node) -> {
          int i = file.stateCalled(name).map(states::indexOf).orElse(-1);
          InvalidKey.require(i >= 0, "", Suggestions.unknown("state", name, states));
          InvalidKey.require(
              derivatives[i] == null,
              "",
              "a second derivative of " + states.get(i) + "; remove one");
          derivatives[i] = node;
          f[i] = graph.divide(parse(node), graph.constant(file.timeUnit().seconds));
        });
    for (int i = 0; i < x.length; i++) {
      if (derivatives[i] == null) {
        faults.add(section.originOf(states.get(i)), "missing; every state needs a derivative");
      }
    }
  }

  private int output(Node node) {
    int output = parse(node);
    if (Arrays.stream(graph.jacobian(new int[] {output}, u)).anyMatch(e -> e != Graph.ZERO)) {
      faults.add(
          node.origin(), "an output cannot follow an input at once; put a state between, as a lag");
    }
    return output;
  }

  /** The arguments at the start, from this state. Refuses equations that have no value there. */
  double[] start(double[] state) {
    double[] z =
        Stream.of(
                state,
                ModelFile.initial(file.inputs()),
                ModelFile.initial(file.disturbances()),
                free.stream().mapToDouble(name -> requireNonNull(parameters.get(name))).toArray())
            .flatMapToDouble(Arrays::stream)
            .toArray();
    double[] values = new double[f.length + h.length];
    graph.compile(arguments, join(f, h)).evaluate(z, values);
    var nodes = new ArrayList<>(List.of(derivatives));
    nodes.addAll(source.root.get("outputs").asMap().values());
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        faults.add(
            nodes.get(i).origin(),
            "comes to " + values[i] + " at the start; check the parameters and initial values");
      }
    }
    faults.throwIfAny();
    return z;
  }

  /**
   * An integrator of these rates, whose states are the first of {@code variables}: x, and then any
   * further copies of it.
   */
  Integrator integrator(int[] variables, int[] rates) {
    List<Signal> states = ModelFile.signals(file.states(), Signal.Role.TRUTH);
    double[] spans = new double[rates.length];
    Arrays.setAll(spans, i -> states.get(i % x.length).range().span());
    return new Integrator(
        graph.compile(variables, rates),
        graph.compile(variables, graph.jacobian(rates, Arrays.copyOf(variables, rates.length))),
        variables.length,
        spans,
        (i, value) ->
            new ConfigException(
                derivatives[i % x.length].origin(),
                "cannot integrate %s beyond %s: it runs away, chatters, or its derivative has no value there"
                    .formatted(states.get(i % x.length).name(), Numbers.brief(value))));
  }
}
