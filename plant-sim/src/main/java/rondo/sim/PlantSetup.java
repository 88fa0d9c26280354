package rondo.sim;

import rondo.config.Example;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Scenario;

/** Everything that {@code plant.yaml} and a scenario describe, checked and ready to run. */
record PlantSetup(PlantConfig config, Simulation simulation, RegisterMap registers, NodeMap nodes) {
  static PlantSetup load(Example example) {
    Node node = example.plant();
    PlantConfig config = Records.read(node, PlantConfig.class);
    Scenario scenario = example.scenario();
    Simulation simulation =
        Faults.placed(node, () -> new Simulation(config, scenario, example.directory()));
    var registers = new RegisterMap(config, simulation);
    NodeMap nodes = Faults.placed(node, () -> new NodeMap(config, simulation.signals()));
    return new PlantSetup(config, simulation, registers, nodes);
  }
}
