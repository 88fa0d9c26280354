package rondo.control.mpc;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import rondo.config.Yaml;
import rondo.control.Configured;
import rondo.control.Context;
import rondo.control.Harness;
import rondo.control.Port;
import rondo.model.Plant;
import rondo.model.Processes;
import rondo.model.Signal;

/** An {@code mpc} joined to the plant of the same model file. */
final class Rig {
  static final String COLUMN = read(Path.of("../config/wood-berry/column.yaml"));

  final Harness loop;
  final Plant plant;
  private final List<String> names;
  private final long periodNs;
  private long nowNs;

  Rig(String model, double periodSeconds, String settings, String plantParameters) {
    try {
      Path file = Files.writeString(Files.createTempFile("model", ".yaml"), model);
      try {
        String block = "{type: mpc, model: '" + file + "', " + settings + "}";
        loop =
            new Harness(
                Configured.read(Yaml.parse(block, "controller"), Context.of(periodSeconds)),
                periodSeconds);
        plant =
            Processes.find(file.toString(), file.getParent())
                .plant(Yaml.parse("{" + plantParameters + "}", "plant"), 1);
      } finally {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    periodNs = Math.round(periodSeconds * 1e9);
    names = plant.signals().stream().map(Signal::name).toList();
    for (Port port : ports()) {
      int signal = names.indexOf(port.name().replace("Setpoint", ""));
      if (signal >= 0) {
        loop.frame.putValue(port, plant.read(signal));
        loop.frame.putRange(port, plant.signals().get(signal).range());
      }
    }
  }

  static Rig column(String settings) {
    return new Rig(COLUMN, 60, settings, "noise_factor: 0");
  }

  static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private List<Port> ports() {
    return loop.controller().declaration().ports();
  }

  double get(String signal) {
    return plant.read(names.indexOf(signal));
  }

  void change(String plantParameters) {
    plant.change(Yaml.parse("{" + plantParameters + "}", "plant"));
  }

  Rig auto(int samples) {
    return run(samples, Harness::auto);
  }

  Rig run(int samples, Consumer<Harness> step) {
    for (int k = 0; k < samples; k++) {
      for (Port port : ports()) {
        if (port.role() != Port.Role.OUTPUT && names.contains(port.name())) {
          loop.frame.putValue(port, get(port.name()));
        }
      }
      step.accept(loop);
      for (Port port : ports()) {
        if (port.role() == Port.Role.OUTPUT) {
          plant.write(names.indexOf(port.name()), loop.frame.value(port));
        }
      }
      nowNs += periodNs;
      plant.advanceTo(nowNs);
    }
    return this;
  }

  /** A square model of first-order channels, strongest on its diagonal. */
  static String square(int size, Random random) {
    var inputs = new StringBuilder("version: 1\ninputs:\n");
    var outputs = new StringBuilder("outputs:\n");
    var channels = new StringBuilder("channels:\n");
    for (int i = 0; i < size; i++) {
      inputs.append("  U" + i + ": {range: [-1, 1], nominal: 0}\n");
      outputs.append("  Y" + i + ": {range: [-9, 9], nominal: 0, noise: 0.005}\n");
      channels.append("  Y" + i + ":\n");
      for (int j = 0; j < size; j++) {
        channels.append(
            "    U"
                + j
                + ": {gain: "
                + (i == j ? 2 : random.nextDouble(-1, 1) / Math.sqrt(size))
                + ", lag: "
                + random.nextDouble(4, 13)
                + ", delay: "
                + random.nextDouble(5)
                + "}\n");
      }
    }
    return inputs.toString() + outputs + channels;
  }
}
