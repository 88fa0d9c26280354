package rondo.server.tools.simulate;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import rondo.config.InvalidKey;
import rondo.config.Node;

/**
 * One line that stands for an expectation per batch or cycle: {@code each: {BatchNumber: [1, 2]}}
 * judges each value apart, and {@code near} may then give a figure for each.
 */
final class Series {
  private Series() {}

  static List<Node> expand(Node node) {
    Map<String, Node> each = node.get("each").asMap();
    if (each.isEmpty()) {
      return List.of(node.without("each"));
    }
    String signal = each.keySet().iterator().next();
    if (each.size() > 1
        || !(each.get(signal) instanceof Node.Sequence values)
        || values.items().isEmpty()) {
      throw new InvalidKey(
          "each", "expected one signal and its values, as in {BatchNumber: [1, 2]}");
    }
    int count = values.items().size();
    List<Node> figures =
        node.get("near") instanceof Node.Sequence list
            ? list.items()
            : Collections.nCopies(count, node.get("near"));
    InvalidKey.require(
        figures.size() == count, "near", "give one figure, or " + count + ": one for each value");
    var series = new ArrayList<Node>();
    for (int i = 0; i < count; i++) {
      var where = new Node.Mapping(Map.of(signal, values.items().get(i)), values.origin());
      series.add(node.without("each", "near").with("near", figures.get(i)).with("where", where));
    }
    return series;
  }
}
