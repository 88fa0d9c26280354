package rondo.control;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import rondo.config.InvalidKey;
import rondo.model.Signal;

/**
 * A controller's ports and diagnostics, declared while it is built. Its tags, OPC UA nodes and
 * validation follow from them.
 */
public final class Declaration {
  private final List<Port> ports = new ArrayList<>();
  private final List<Diagnostic> diagnostics = new ArrayList<>();

  public List<Port> ports() {
    return Collections.unmodifiableList(ports);
  }

  public List<Diagnostic> diagnostics() {
    return Collections.unmodifiableList(diagnostics);
  }

  /** Declares a port. An empty unit fits any tag; any other must match the tag's, if it has one. */
  public Port port(String name, String unit, Port.Role role) {
    InvalidKey.require(
        ports.stream().noneMatch(port -> port.name().equals(name)),
        "",
        "two ports are named " + name + "; rename one");
    var port = new Port(ports.size(), name, unit, role);
    ports.add(port);
    return port;
  }

  /** Declares a port for each of a model's signals. */
  public List<Port> ports(List<Signal> signals, Port.Role role) {
    return signals.stream().map(signal -> port(signal.name(), signal.unit(), role)).toList();
  }

  public Diagnostic number(String name, String unit) {
    return add(name, unit, Diagnostic.Shape.NUMBER, "", new double[0], "");
  }

  /** A number in the unit of the tag that {@code about} is bound to. */
  public Diagnostic number(String name, Port about) {
    return add(name, about.unit(), Diagnostic.Shape.NUMBER, about.name(), new double[0], "");
  }

  public Diagnostic flag(String name) {
    return add(name, "", Diagnostic.Shape.FLAG, "", new double[0], "");
  }

  public Diagnostic text(String name) {
    return add(name, "", Diagnostic.Shape.TEXT, "", new double[0], "");
  }

  /** Future values of, or against, the port {@code about}: {@code count} of them, evenly spaced. */
  public Diagnostic prediction(
      String name, Port about, double firstSeconds, double everySeconds, int count) {
    return add(
        name,
        about.unit(),
        Diagnostic.Shape.PREDICTION,
        about.name(),
        grid(firstSeconds, everySeconds, count),
        "s");
  }

  public Diagnostic profile(String name, String unit, double[] positions, String positionUnit) {
    return add(name, unit, Diagnostic.Shape.PROFILE, "", positions, positionUnit);
  }

  /** Values through a cycle, from its start; NaN where there is none yet. */
  public Diagnostic cycle(String name, String unit, double everySeconds, int count) {
    return add(name, unit, Diagnostic.Shape.CYCLE, "", grid(0, everySeconds, count), "s");
  }

  /** The same, in the unit of the tag that {@code about} is bound to. */
  public Diagnostic cycle(String name, Port about, double everySeconds, int count) {
    return add(
        name,
        about.unit(),
        Diagnostic.Shape.CYCLE,
        about.name(),
        grid(0, everySeconds, count),
        "s");
  }

  public Diagnostic perCycle(String name, Port about) {
    return add(name, about.unit(), Diagnostic.Shape.PER_CYCLE, about.name(), new double[0], "");
  }

  private Diagnostic add(
      String name,
      String unit,
      Diagnostic.Shape shape,
      String about,
      double[] axis,
      String axisUnit) {
    InvalidKey.require(
        diagnostics.stream().noneMatch(other -> other.name().equals(name)),
        "",
        "two diagnostics are named " + name + "; rename one");
    var diagnostic =
        new Diagnostic(
            diagnostics.size(),
            name,
            unit,
            shape,
            about,
            Arrays.stream(axis).boxed().toList(),
            axisUnit);
    diagnostics.add(diagnostic);
    return diagnostic;
  }

  private static double[] grid(double first, double every, int count) {
    return IntStream.range(0, count).mapToDouble(i -> first + i * every).toArray();
  }
}
