package rondo.model.equations;

import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.expression.Parser;

/** Checks that each name in a model file is well formed and means one thing. */
final class ModelNames {
  private static final Pattern SIGNAL = Pattern.compile("[A-Za-z][A-Za-z\\d_]{0,39}");

  private final Node root;
  private final Faults faults = new Faults();
  private final Map<String, String> inEquations = new HashMap<>();
  private final Map<String, String> inSimulator = new HashMap<>();
  private final Map<String, String> asKeys = new HashMap<>();

  private ModelNames(Node root) {
    this.root = root;
  }

  static void check(ModelFile file, Node root) {
    var names = new ModelNames(root);
    EquationPlant.Keys.NAMES.forEach(key -> names.asKeys.put(key, "a key of the simulator"));
    for (String name : file.parameters().keySet()) {
      names.word(name, "parameters." + name);
      names.claim(names.asKeys, name, "parameters." + name);
    }
    file.inputs().forEach((name, input) -> names.variable("inputs", name, input));
    file.disturbances().forEach((name, d) -> names.variable("disturbances", name, d));
    file.states().forEach((name, state) -> names.variable("states", name, state));
    file.terms().keySet().forEach(name -> names.word(name, "terms." + name));
    file.disturbances().keySet().forEach(d -> names.claim(names.asKeys, d, "disturbances." + d));
    Iterator<String> inputs = file.inputs().keySet().iterator();
    file.biasKeys()
        .forEach(key -> names.claim(names.asKeys, key, "inputs." + inputs.next() + ".bias_key"));
    file.outputs()
        .forEach(
            (name, output) -> {
              if (!file.stateCalled(output.value().strip()).equals(Optional.of(name))) {
                names.signal(name, "outputs." + name);
              }
              names.claim(names.inSimulator, name + EquationPlant.TRUE, "outputs." + name);
            });
    names.faults.throwIfAny();
  }

  private void variable(String section, String name, ModelFile.Variable variable) {
    String key = section + "." + name;
    signal(name, key);
    claim(inEquations, name, key);
    String symbol = variable.symbol();
    if (symbol != null && !symbol.equals(name)) {
      word(symbol, key + ".symbol");
    }
  }

  private void signal(String name, String key) {
    if (!SIGNAL.matcher(name).matches()) {
      faults.add(
          root.originOf(key),
          "the name becomes a tag: use up to 40 of A to Z, digits and '_', starting with a letter");
    }
    claim(inSimulator, name, key);
  }

  private void word(String name, String key) {
    if (!Parser.NAME.matcher(name).matches()) {
      faults.add(root.originOf(key), "a name has letters, digits and '_', and no digit first");
    }
    claim(inEquations, name, key);
  }

  private void claim(Map<String, String> taken, String name, String key) {
    String first = taken.putIfAbsent(name, key);
    if (first != null) {
      faults.add(root.originOf(key), "'" + name + "' is already " + first + "; rename one");
    }
  }
}
