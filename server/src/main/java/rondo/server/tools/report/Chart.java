package rondo.server.tools.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Lines on one pair of axes, for a {@link Report}. */
public final class Chart {
  /** A longer line is thinned to this, keeping the extremes of each stretch. */
  private static final int MAX_POINTS = 8000;

  /** The colour of a setpoint. */
  public static final int BLACK = 6;

  /** How a line is drawn. */
  public enum Style {
    /** A measurement. */
    SOLID,
    /** A setpoint: dashed, and held between samples. */
    DASHED,
    /** An output: held between samples. */
    STEPPED,
    /** A model's or a proposed value. */
    DOTTED,
    /** A few points, each marked. */
    DOTS
  }

  private final ObjectNode json = JsonNodeFactory.instance.objectNode();
  private final ArrayNode axes = json.putArray("axes");
  private final ArrayNode lines = json.putArray("lines");
  private final ArrayNode marks = json.putArray("marks");
  private final List<double[]> knownAxes = new ArrayList<>();

  /** Charts with the same {@code xLabel} zoom together. */
  public Chart(String xLabel, String unit) {
    json.put("x_label", xLabel).put("unit", unit);
  }

  /** Adds a line in the next colour. {@code x} rises, and a NaN in {@code y} is a gap. */
  public Chart line(String label, double[] x, double[] y, Style style) {
    return line(label, x, y, style, lines.size());
  }

  /** Adds a line in the colour of this number, from 0. */
  public Chart line(String label, double[] x, double[] y, Style style, int colour) {
    int stride = x.length <= MAX_POINTS ? 1 : 2 * (x.length / MAX_POINTS + 1);
    ArrayNode values =
        lines
            .addObject()
            .put("label", label)
            .put("style", style.name().toLowerCase(Locale.ROOT))
            .put("colour", colour)
            .put("axis", axis(x, stride))
            .putArray("y");
    for (int from = 0; from < y.length; from += stride) {
      for (double value : extremes(y, from, Math.min(y.length, from + stride))) {
        values.add(Double.isFinite(value) ? Float.valueOf((float) value) : null);
      }
    }
    return this;
  }

  /** A level across the chart. It shows only where the lines come near it. */
  public Chart limit(String label, double y) {
    marks.addObject().put("label", label).put("y", y);
    return this;
  }

  /** A moment down the chart. Add them in order. */
  public Chart event(String label, double x) {
    marks.addObject().put("label", label).put("x", x);
    return this;
  }

  boolean isEmpty() {
    return lines.isEmpty();
  }

  private int axis(double[] x, int stride) {
    for (int known = 0; known < knownAxes.size(); known++) {
      if (Arrays.equals(knownAxes.get(known), x)) {
        return known;
      }
    }
    ArrayNode axis = axes.addArray();
    for (int from = 0; from < x.length; from += stride) {
      int last = Math.min(x.length, from + stride) - 1;
      axis.add(x[from]);
      if (last > from) {
        axis.add(x[last]);
      }
    }
    knownAxes.add(x);
    return knownAxes.size() - 1;
  }

  /** The least and greatest of a stretch, in the order that they came. */
  private static double[] extremes(double[] y, int from, int to) {
    int least = from;
    int greatest = from;
    for (int i = from; i < to; i++) {
      least = y[i] < y[least] || Double.isNaN(y[least]) ? i : least;
      greatest = y[i] > y[greatest] || Double.isNaN(y[greatest]) ? i : greatest;
    }
    return to - from == 1
        ? new double[] {y[from]}
        : new double[] {y[Math.min(least, greatest)], y[Math.max(least, greatest)]};
  }

  String json() {
    return json.toString();
  }
}
