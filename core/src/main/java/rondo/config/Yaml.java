package rondo.config;

import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.ReaderException;

/** Parses YAML into {@link Node}s. It builds no objects, so nothing in a file can run code. */
public final class Yaml {
  static final int MAX_DEPTH = 32;
  private static final int MAX_BYTES = 4 << 20;
  private static final int MAX_VALUES = 500_000;

  private final String source;
  private final boolean hasLines;
  private final Faults faults = new Faults();
  private int values;

  private Yaml(String source, boolean hasLines) {
    this.source = source;
    this.hasLines = hasLines;
  }

  public static Node read(Path file) {
    return parse(TextFiles.read(file, MAX_BYTES), file.toString());
  }

  /** Parses {@code text}; faults name {@code source} as its file. */
  public static Node parse(String text, String source) {
    return new Yaml(source, true).document(text);
  }

  /** Parses the value of a command-line option; faults name the option. */
  static Node parseOption(String text, String option) {
    return new Yaml(option, false).document(text);
  }

  private Node document(String text) {
    var options = new LoaderOptions();
    options.setNestingDepthLimit(MAX_DEPTH);
    options.setCodePointLimit(MAX_BYTES);
    options.setMaxAliasesForCollections(MAX_VALUES);
    try {
      var root = new org.yaml.snakeyaml.Yaml(options).compose(new StringReader(text));
      Node node =
          root == null
              ? new Node.Blank(Origin.of(source))
              : convert(root, at(root.getStartMark(), ""), 0);
      faults.throwIfAny();
      return node;
    } catch (MarkedYAMLException e) {
      throw new ConfigException(at(e.getProblemMark(), ""), "not valid YAML: " + explain(e));
    } catch (ReaderException e) {
      int line = 1 + (int) text.codePoints().limit(e.getPosition()).filter(c -> c == '\n').count();
      throw new ConfigException(
          new Origin(source, line, 0, ""),
          "holds the control character U+%04X; remove it, or save the file as UTF-8 text"
              .formatted(e.getCodePoint()));
    } catch (YAMLException | NumberFormatException e) {
      throw new ConfigException(source, "not valid YAML: " + e.getMessage());
    }
  }

  private static String explain(MarkedYAMLException e) {
    String problem = String.valueOf(e.getProblem());
    if (problem.contains("TAB")) {
      return "a tab; indent with spaces";
    }
    if (problem.contains("cannot start any token")) {
      return problem + "; put the value in quotes";
    }
    Mark start = e.getContextMark();
    return problem
        + (start == null ? "" : " (" + e.getContext() + " from line " + (start.getLine() + 1) + ")")
        + "; check the indentation, brackets and quotes";
  }

  private Node convert(org.yaml.snakeyaml.nodes.Node node, Origin origin, int depth) {
    // Aliases can multiply a small file, or refer to themselves.
    if (++values > MAX_VALUES || depth > MAX_DEPTH) {
      throw new ConfigException(
          origin, "beyond the limit of " + MAX_VALUES + " values, " + MAX_DEPTH + " levels deep");
    }
    if (node instanceof MappingNode mapping) {
      return mapping(mapping, origin, depth);
    }
    if (node instanceof SequenceNode sequence) {
      var items = new ArrayList<Node>();
      for (var item : sequence.getValue()) {
        String key = origin.child(String.valueOf(items.size())).key();
        items.add(convert(item, at(item.getStartMark(), key), depth + 1));
      }
      return new Node.Sequence(items, origin);
    }
    return node.getTag().equals(Tag.NULL)
        ? new Node.Blank(origin)
        : new Node.Scalar(((ScalarNode) node).getValue(), at(node.getStartMark(), origin.key()));
  }

  private Node mapping(MappingNode mapping, Origin origin, int depth) {
    var entries = new LinkedHashMap<String, Node>();
    for (NodeTuple tuple : mapping.getValue()) {
      Mark mark = tuple.getKeyNode().getStartMark();
      if (!(tuple.getKeyNode() instanceof ScalarNode key)) {
        faults.add(at(mark, origin.key()), "a key must be plain text");
        continue;
      }
      Origin place = at(mark, origin.child(key.getValue()).key());
      Node first =
          entries.putIfAbsent(key.getValue(), convert(tuple.getValueNode(), place, depth + 1));
      if (first != null) {
        faults.add(
            place, "duplicate key, first given on line " + first.origin().line() + "; remove one");
      }
    }
    return new Node.Mapping(entries, origin);
  }

  private Origin at(@Nullable Mark mark, String key) {
    return mark == null || !hasLines
        ? new Origin(source, 0, 0, key)
        : new Origin(source, mark.getLine() + 1, mark.getColumn() + 1, key);
  }
}
