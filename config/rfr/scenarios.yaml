# Run one with: ./rondo simulate config/rfr --scenario NAME --out out
version: 1
default: load-steps
scenarios:
  load-steps:
    description: The feed jumps unannounced from lean to rich, and back. The hot spot stays under its limit.
    duration: 4h
    events: &load-steps
      - {at: 1h, plant: {inlet_mean: 17e-3}}
      - {at: 2h, plant: {inlet_mean: 5e-3}}
      - {at: 3h, plant: {inlet_mean: 2e-3}}
    expect:
      - {max: HotSpotTemp, between: [655, 673]}
      - {max: OutletMean, at_most: 5.4e-4}

  observer-regimes-low:
    description: Lean feed, of which the controller is told nothing.
    duration: 3h
    set: {plant.parameters.inlet_mean: 2e-3}
    expect: &low
      - {mean: HeaterPower, from: 2h, between: [270, 360]}
      - {mean: DilutionRate, from: 2h, at_least: 0.99}
      - {max: OutletMean, at_most: 4.8e-4}

  observer-regimes-medium:
    description: Medium feed, of which the controller is told nothing.
    duration: 3h
    set: {plant.parameters.inlet_mean: 5e-3}
    expect: &medium
      - {mean: HeaterPower, from: 2h, at_most: 60}
      - {mean: DilutionRate, from: 2h, at_least: 0.99}
      - {max: OutletMean, at_most: 4.8e-4}

  observer-regimes-high:
    description: Rich feed. Dilution holds the true hot spot, which no thermocouple reads, under its limit.
    duration: 3h
    set: {plant.parameters.inlet_mean: 17e-3}
    expect:
      - {mean: DilutionRate, from: 2h, between: [0.88, 0.92]}
      - {mean: HotSpotTemp, from: 2h, at_least: 658}
      - {max: HotSpotTemp, at_most: 673}

  cold-start:
    description: A cold bed and lean feed. The controller lights it, rather than diluting the outlet.
    duration: 2h
    set:
      plant.parameters: {inlet_mean: 2e-3, initial_peak_temperature: 293.15}
    expect:
      - {mean: OutletMean, from: 90min, at_most: 4.7e-4}
      - {mean: DilutionRate, from: 90min, at_least: 0.99}

  hand-over:
    description: The plant takes its permit back, and later the link fails. Each time the loop returns by itself.
    duration: 10min
    set:
      plant.watchdog: {timeout: 30s, safe: {HeaterPower: 0, DilutionRate: 0.85}}
      plant.permit: {initial: true}
      plant.registers: {Heartbeat: {address: "holding:4", type: uint16}, Permit: {address: "discrete:0"}}
      server.tags.Heartbeat: {device: plc, address: "holding:4", type: uint16, range: [0, 9999]}
      server.tags.Permit: {device: plc, address: "discrete:0", type: bool}
      server.loops.rfr: {heartbeat: {tag: Heartbeat, every: 5s}, permit: Permit, resume: auto}
    events:
      - {at: 2min, permit: false}
      - {at: 4min, permit: true}
      - {at: 6min, link: dropped}
      - {at: 8min, link: ok}
    expect:
      - {max: WatchdogTripped, to: 2min, at_most: 0}
      - {min: WatchdogTripped, from: 160s, to: 230s, at_least: 1}
      - {mode: {rfr: auto}, from: 250s, to: 350s}
      - {mode: {rfr: shed}, from: 410s, to: 470s}
      - {mode: {rfr: auto}, when: last}
      - {last: WatchdogTripped, at_most: 0}

  open-loop:
    description: No control at constant rich feed. The bed rises by 500 K, with a dip in the centre.
    duration: 3h
    set:
      plant.parameters: {inlet_mean: 17e-3, inlet_half_width: 0}
      plant.initial: {HeaterPower: 0, DilutionRate: 0.96}
      server.loops.rfr.start_mode: off
    expect:
      - {last: HotSpotTemp, near: 789, tolerance: 3}
      - {last: TempCatalystA - TempFaceA, below: 0}

  # From here on, the paper's controller: low-inlet sets it up, and the others extend that.
  low-inlet:
    description: Lean feed. The heater keeps the reaction alight.
    duration: 3h
    set:
      plant.parameters.inlet_mean: 2e-3
      server.tags.InletLevelNominal:
        {unit: mol/m3, range: [0, 0.02], initial: 2e-3, description: "The operator's figure for the mean feed"}
      server.loops.rfr.controller:
        type: linearised-imc
        model: rfr
        parameters:
          cells_per_monolith: 60
          pre_exponential: 3.6e5
          heat_transfer_coefficient: 45.6
          solid_heat_capacity: 945
        inputs:
          HeaterPower: {nominal: 520, ideal: 0, scale: 3000}
          DilutionRate: {nominal: 0.95, ideal: 1, scale: 1}
        disturbances: {InletLevelNominal: 2e-3}
        limits:               # from and to count half-cycles ahead
          OutletLimit: {output: Outlet, from: 6, to: 30, weight: 100}
          TemperatureLimit: {output: InletFace, from: 1, to: 60, weight: 1000, scale: 100}
    expect: *low

  medium-inlet:
    extends: low-inlet
    description: The feed almost sustains the reaction by itself.
    set:
      plant.parameters.inlet_mean: 5e-3
      server.tags.InletLevelNominal.initial: 5e-3
    expect: *medium

  high-inlet:
    extends: low-inlet
    description: Rich feed. Dilution holds the catalyst's inlet face at its limit.
    set:
      plant.parameters.inlet_mean: 17e-3
      server.tags.InletLevelNominal.initial: 17e-3
    expect:
      - {mean: HeaterPower, from: 2h, at_most: 5}
      - {mean: DilutionRate, from: 2h, between: [0.89, 0.93]}
      - {mean: InletFaceTemp, from: 2h, between: [666, 676]}
      - {max: InletFaceTemp, at_most: 680}
      - {max: OutletMean, at_most: 5e-5}

  high-inlet-constant:
    extends: high-inlet
    description: Constant rich feed. The face reaches its limit with no overshoot.
    set: {plant.parameters.inlet_half_width: 0}
    expect:
      - {mean: InletFaceTemp, from: 2h, at_least: 668}
      - {max: InletFaceTemp, at_most: 674.5}

  low-inlet-constant:
    extends: low-inlet
    description: Constant lean feed. The emission settles just under its limit.
    set: {plant.parameters.inlet_half_width: 0}
    expect:
      - {mean: OutletMean, from: 2h, at_least: 4.4e-4}
      - {max: OutletMean, at_most: 4.85e-4}

  high-inlet-heater-only:
    extends: high-inlet
    description: The single-input controller that the paper improves on. With no trip, it overheats.
    set:
      server.loops.rfr.controller.inputs.DilutionRate.fixed: 1
      server.loops.rfr.trips: null
    expect:
      - {max: InletFaceTemp, at_least: 850}

  over-temperature-trip:
    extends: high-inlet
    description: The same controller with the trip in place. The fail-safe dilution cools the bed.
    set: {server.loops.rfr.controller.inputs.DilutionRate.fixed: 1}
    expect:
      - {last: rfr.ActualMode, near: 4, tolerance: 0}
      - {max: HotSpotTemp, at_most: 860}
      - {last: DilutionRate, near: 0.85, tolerance: 1e-6}
      - {last: HotSpotTemp, at_most: 673}

  load-steps-linearised:
    extends: low-inlet
    description: The feed jumps unannounced. The paper's controller lets the hot spot overshoot.
    duration: 4h
    events: *load-steps
    expect:
      - {max: HotSpotTemp, between: [695, 730]}
      - {max: OutletMean, at_most: 5.4e-4}

  # The three regimes with 67, 243 and 403 volumes in the controller's model.
  grid-study-low-16:
    extends: low-inlet
    set: {server.loops.rfr.controller.parameters.cells_per_monolith: 16}
  grid-study-low-60:
    extends: low-inlet
    set: {server.loops.rfr.controller.parameters.cells_per_monolith: 60}
  grid-study-low-100:
    extends: low-inlet
    set: {server.loops.rfr.controller.parameters.cells_per_monolith: 100}
  grid-study-medium-16:
    extends: medium-inlet
    set: {server.loops.rfr.controller.parameters.cells_per_monolith: 16}
  grid-study-medium-60:
    extends: medium-inlet
    set: {server.loops.rfr.controller.parameters.cells_per_monolith: 60}
  grid-study-medium-100:
    extends: medium-inlet
    set: {server.loops.rfr.controller.parameters.cells_per_monolith: 100}
  grid-study-high-16:
    extends: high-inlet
    set: {server.loops.rfr.controller.parameters.cells_per_monolith: 16}
  grid-study-high-60:
    extends: high-inlet
    set: {server.loops.rfr.controller.parameters.cells_per_monolith: 60}
  grid-study-high-100:
    extends: high-inlet
    set: {server.loops.rfr.controller.parameters.cells_per_monolith: 100}
