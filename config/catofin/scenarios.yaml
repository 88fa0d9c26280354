# Run one with: ./rondo simulate config/catofin --scenario NAME --out out
# Cycle k ends at 1200 k seconds.
version: 1
default: setpoint-change
scenarios:
  setpoint-change:
    description: The paper's experiment, on its collocation model and at its pace.
    duration: 31200s
    set:
      plant.parameters: {rate_factor_1: 1.08, rate_factor_2: 1.04, rate_factor_3: 1.07, rate_factor_4: 0.90, rate_factor_5: 0.95}
      server.loops.catofin.start_mode: manual
      server.loops.catofin.controller:
        parameters: {controller_model: collocation}
        r: {AirFlow: 0.3, AirTemp: 0.3}
        limits: {HotSpotLimit: {weight: 0}}
    events:
      - {at: 7200s, mode: {catofin: auto}}
    expect:
      - {last: TrueEndTemp1, to: 7200s, near: 681.59, tolerance: 0.3}
      - {last: TrueEndTemp2, to: 7200s, near: 649.57, tolerance: 0.3}
      - {last: TrueEndTemp1, to: 8400s, near: 684.61, tolerance: 1.2}
      - {last: TrueEndTemp2, to: 8400s, near: 652.36, tolerance: 1.2}
      - {peak: TrueEndTemp1 - EndTemp1Setpoint, from: 20400s, at_most: 1}
      - {peak: TrueEndTemp2 - EndTemp2Setpoint, from: 20400s, at_most: 1}
      - {peak: TrueEndTemp1 - EndTemp1Setpoint, from: 26400s, at_most: 0.6}
      - {peak: TrueEndTemp2 - EndTemp2Setpoint, from: 26400s, at_most: 0.6}
      - {max: TrueEndTemp1 - EndTemp1Setpoint, from: 8400s, at_most: 1}
      - {max: TrueEndTemp2 - EndTemp2Setpoint, from: 8400s, at_most: 1}
      - {min: AirFlow, at_least: 175}
      - {max: AirFlow, at_most: 195}
      - {min: AirTemp, at_least: 685}
      - {max: AirTemp, at_most: 710}
      # The last regeneration opens at least 4 K hotter than it closes.
      - {last: AirTemp, to: 30600s, at_least: 698}
      - {last: AirTemp, to: 31140s, at_most: 694}

  setpoint-change-fixed:
    extends: setpoint-change
    description: A model that is never linearised again meets the same bands, so relinearising gains nothing here.
    set: {server.loops.catofin.controller.relinearise: false}

  heater-fault:
    extends: setpoint-change
    description: The air turns 10 K colder than asked. Feedback within the cycle takes out most of it at once.
    duration: 28800s
    set:
      server.loops.catofin.controller.r: {AirFlow: 0.02, AirTemp: 0.02}
    events:
      - {at: 7200s, mode: {catofin: auto}}
      - {at: 14400s, plant: {air_temp_bias: -10}}
    expect:
      - {last: TrueEndTemp1 - EndTemp1Setpoint, to: 15600s, between: [-6, -2.5]}
      - {peak: TrueEndTemp2 - EndTemp2Setpoint, from: 15600s, to: 15600s, at_most: 6}
      - {peak: TrueEndTemp1 - EndTemp1Setpoint, from: 21600s, at_most: 0.8}
      - {peak: TrueEndTemp2 - EndTemp2Setpoint, from: 21600s, at_most: 0.8}
      - {mean: AirTemp, from: 27600s, above: 700.5}   # it asks for hotter air

  heater-fault-once-per-cycle:
    extends: heater-fault
    description: With one plan a cycle, the first cycle takes the whole fault.
    set: {server.loops.catofin.controller.real_time: false}
    expect:
      - {last: TrueEndTemp1 - EndTemp1Setpoint, to: 15600s, below: -8}
      - {peak: TrueEndTemp1 - EndTemp1Setpoint, from: 24000s, at_most: 0.8}
      - {peak: TrueEndTemp2 - EndTemp2Setpoint, from: 24000s, at_most: 0.8}

  heater-fault-no-drift:
    extends: heater-fault
    description: The paper's noise model has no lasting integral action. The loop drifts away, and says so.
    set:
      server.loops.catofin.controller: {q_drift: 0, q_output: 0}
    expect:
      - {last: TrueEndTemp1 - EndTemp1Setpoint, above: 5}
      - {last: LastingOffset, at_least: 1}

  large-move:
    extends: setpoint-change
    description: A step of 40 and 50 K, on finite volumes and with fast weights.
    duration: 26400s
    set:
      server.tags.EndTemp1Setpoint.initial: 720
      server.tags.EndTemp2Setpoint.initial: 700
      server.loops.catofin.controller:
        parameters: {controller_model: finite-volume}
        r: {AirFlow: 0.02, AirTemp: 0.02}
    expect:
      - {peak: TrueEndTemp1 - EndTemp1Setpoint, from: 14400s, at_most: 1}
      - {peak: TrueEndTemp2 - EndTemp2Setpoint, from: 14400s, at_most: 1}
      - {max: TrueEndTemp1 - EndTemp1Setpoint, from: 8400s, at_most: 2}
      - {max: TrueEndTemp2 - EndTemp2Setpoint, from: 8400s, at_most: 2}
      - {max: MaxBedTemp, above: 738}

  large-move-hot-spot:
    extends: large-move
    description: The same targets are met with the whole bed held to 730 °C.
    set: {server.loops.catofin.controller.limits.HotSpotLimit.weight: 100}
    expect:
      - {peak: TrueEndTemp1 - EndTemp1Setpoint, from: 14400s, at_most: 1}
      - {peak: TrueEndTemp2 - EndTemp2Setpoint, from: 14400s, at_most: 1}
      - {max: MaxBedTemp - HotSpotLimit, at_most: 0.5}

  cold-start:
    description: The settings for service, in Auto from the first instant.
    duration: 4h
    expect:
      - {peak: TrueEndTemp1 - EndTemp1Setpoint, from: 9600s, at_most: 1}
      - {peak: TrueEndTemp2 - EndTemp2Setpoint, from: 9600s, at_most: 1}
      - {max: MaxBedTemp - HotSpotLimit, at_most: 0}
