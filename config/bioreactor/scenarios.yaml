# Run one with: ./rondo simulate config/bioreactor --scenario NAME --out out
version: 1
default: table1-tracking
scenarios:
  table1-tracking:
    description: The paper's experiment. The substrate starts at 0; kinetics and feed change four times in five days.
    duration: 40d
    set:
      plant.parameters.parameter_schedule: table1
      server.loops.bioreactor.controller.washout_guard: false
    expect:
      - {settling_time: &error SubstrateTrue - SubstrateSetpoint, within: 0.05, below: 43200}   # half a day
      - {max: *error, to: 1d, below: 0.03}
      - {peak: *error, from: 1d, to: 8d, below: 0.04}
      - {iae: *error, from: 1d, to: 12d, below: 2160}   # 0.025 g d/L, in seconds
      - {peak: *error, from: 16d, to: 20d, below: 2e-4}
      - {peak: *error, from: 36d, below: 3e-5}
      - &saturates {max: Dilution, near: 1, tolerance: 0}
      - &never-negative {min: Dilution, at_least: 0}
      - {min: Dilution, from: 16d, to: 20d, near: 0.162, tolerance: 0.005}
      - {max: Dilution, from: 16d, to: 20d, near: 0.337, tolerance: 0.005}
      - {last: Biomass, to: 20d, near: 1.497, tolerance: 0.005}
  table1-tracking-linear:
    description: One linear rule in place of the eight leaves the higher harmonics.
    extends: table1-tracking
    set: {server.loops.bioreactor.controller.law: linear}
    expect: [{peak: *error, from: 36d, between: [2e-4, 4e-4]}, *saturates, *never-negative]
  table1-tracking-pi:
    description: A PI controller with the same noise on the pump.
    extends: table1-tracking
    set: {server.loops.bioreactor.controller.law: pi}
    expect: [{peak: *error, from: 36d, between: [3e-3, 5e-3]}, *saturates, *never-negative]

  as-printed:
    description: The paper's inequality, without our anchor, has no solution.
    set: {server.loops.bioreactor.controller.anchor_factor: 0}
    refused: infeasible

  high-swing:
    description: Another reference, for which other gains are designed.
    extends: table1-tracking
    duration: 30d
    set: {server.loops.bioreactor.controller: {ref_offset: 5, ref_amplitude: 1}}
    expect: [{peak: *error, from: 26d, below: 2e-4}]

  noisy-analyser:
    description: With realistic noise, the fuzzy rules do no better than the linear one.
    extends: table1-tracking
    duration: 20d
    set: {plant.parameters.noise_std: 0.01}
    expect: [{rms: *error, from: 8d, between: [0.002, 0.004]}]

  weak-feed:
    description: For four days the feed is weaker than the reference. Unguarded, the pump flushes the culture out.
    duration: 40d
    set: {server.loops.bioreactor.controller.washout_guard: false}
    events:
      - {at: 4d, plant: {s_in: 1}}
      - {at: 8d, plant: {s_in: 10}}
    expect:
      - {min: Biomass, below: 0.06}
      - {peak: *error, from: 26d, at_most: 0.05}
  weak-feed-guarded:
    description: The washout guard keeps the culture alive.
    extends: weak-feed
    set: {server.loops.bioreactor.controller.washout_guard: true}
    expect:
      - {min: Biomass, above: 0.4}
      - {peak: *error, from: 11d, at_most: 0.05}
