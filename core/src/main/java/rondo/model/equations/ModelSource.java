package rondo.model.equations;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.config.Fault;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.config.Records;
import rondo.config.TextFiles;
import rondo.expression.Mistake;

/** A model file as it was written, which places each fault at a line and column. */
final class ModelSource {
  private static final int MAX_BYTES = 256 << 10;

  final Node root;
  private final String name;
  private final List<String> lines;

  ModelSource(Path file) {
    name = file.toString();
    lines = TextFiles.read(file, MAX_BYTES).lines().toList();
    root = withColumns(() -> outputsByName(Example.readVersioned(file)));
  }

  /** A list of states stands for outputs of the same names. */
  private static Node outputsByName(Node root) {
    if (!(root.get("outputs") instanceof Node.Sequence list)) {
      return root;
    }
    var outputs = new LinkedHashMap<String, Node>();
    for (Node item : list.items()) {
      if (outputs.put(Records.read(item, String.class), item) != null) {
        throw new ConfigException(item.origin(), "listed twice; remove one");
      }
    }
    return root.with("outputs", new Node.Mapping(outputs, list.origin()));
  }

  /** Builds something, and reports its faults in this file as FILE:LINE:COLUMN. */
  <T> T withColumns(Supplier<T> builder) {
    try {
      return builder.get();
    } catch (ConfigException e) {
      throw new ConfigException(e.faults().stream().map(this::withColumn).toList());
    }
  }

  private Fault withColumn(Fault fault) {
    Origin at = fault.origin();
    return at.source().equals(name) && at.column() > 0
        ? new Fault(
            new Origin(name + ":" + at.line() + ":" + at.column(), 0, 0, at.key()), fault.message())
        : fault;
  }

  /** Parses an expression, given alone or under {@code value}, and places any mistake in it. */
  <T> T parse(Node node, Function<String, T> parser) {
    Node value = node instanceof Node.Mapping ? node.get("value") : node;
    String text = Records.read(value, String.class);
    try {
      return parser.apply(text);
    } catch (Mistake e) {
      throw new ConfigException(
          locate(value.origin(), text, e.offset()), String.valueOf(e.getMessage()));
    }
  }

  /** YAML may have unquoted and folded the text, but it keeps all else that is not white space. */
  private Origin locate(Origin start, String text, int offset) {
    if (!start.source().equals(name)) {
      return start;
    }
    long before = text.substring(0, offset).codePoints().filter(c -> c > ' ').count();
    boolean atEnd = offset == text.length() && before > 0;
    long toSkip = atEnd ? before - 1 : before;
    for (int line = start.line(); line >= 1 && line <= lines.size(); line++) {
      int[] characters = lines.get(line - 1).codePoints().toArray();
      int i = line == start.line() ? start.column() - 1 : 0;
      if (line == start.line() && i < characters.length) {
        boolean block = characters[i] == '>' || characters[i] == '|';
        boolean quoted = characters[i] == '"' || characters[i] == '\'';
        i = block ? characters.length : quoted ? i + 1 : i;
      }
      for (; i < characters.length; i++) {
        if (characters[i] > ' ' && toSkip-- == 0) {
          return new Origin(name, line, i + (atEnd ? 2 : 1), start.key());
        }
      }
    }
    return start;
  }
}
