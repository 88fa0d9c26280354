# Run one with: ./rondo simulate config/wood-berry --scenario NAME --out out
version: 1
default: steps
scenarios:
  steps:
    description: Each setpoint steps, then the feed rises with no meter seeing it.
    duration: 310min
    events:
      - {at: 10min, write: {TopSetpoint: 96.75}}
      - {at: 110min, write: {BottomSetpoint: 1}}
      - {at: 210min, plant: {bias: {Feed: 0.2}}}
    expect:
      - {peak: Top - TopSetpoint, from: 300min, below: 0.01}
      - {peak: Bottom - BottomSetpoint, from: 300min, below: 0.01}

  steps-pi:
    extends: steps
    description: The same under two PI loops, tuned for the least absolute error in this very run.
    set:
      server.loops:
        wood-berry: null
        top:
          period: 1min
          start_mode: auto
          bind: {measurement: Top, setpoint: TopSetpoint, output: Reflux}
          controller: {type: pid, gain: 0.743, integral_time: 10.03min}
        bottom:
          period: 1min
          start_mode: auto
          bind: {measurement: Bottom, setpoint: BottomSetpoint, output: Steam}
          controller: {type: pid, gain: -0.0712, integral_time: 5.04min}

  steps-mismatch:
    extends: steps
    description: The plant's gains and delays are 30 % above the model's.
    set: {plant.parameters: {gain_factor: 1.3, delay_factor: 1.3}}

  measured-feed:
    description: The feed rises and the meter sees it, so the controller moves before the products do.
    duration: 2h
    events:
      - {at: 10min, plant: {disturbances: {Feed: 2.65}}}
    expect:
      - {peak: Top - TopSetpoint, below: 0.1}
      - {peak: Bottom - BottomSetpoint, below: 0.1}

  short-of-steam:
    description: Steam is capped. The bottom keeps its limit, and the top gives up its setpoint.
    duration: 4h
    set:
      server.loops.wood-berry.controller:
        inputs: {Steam: {high: 1.75, rate_limit: 2e-4}}
        outputs: {Bottom: {setpoint: false, low: 0.3, high: 0.8}}
    events:
      - {at: 10min, write: {TopSetpoint: 98.5}}
    expect:
      - {max: Steam, at_most: 1.750001}
      - {max: Bottom, below: 0.85}
      - {last: Bottom, near: 0.8, tolerance: 0.005}
      - {last: Top, near: 97.58, tolerance: 0.02}   # 96.25 + 12.8 (0.3 + 19.4 * 0.04) / 6.6 - 18.9 * 0.04

  analyser-lost:
    description: The bottom's analyser fails for an hour. The top stays in control, and the bottom returns.
    duration: 310min
    events:
      - {at: 10min, plant: {failed: [Bottom]}}
      - {at: 15min, write: {TopSetpoint: 96.75}}
      - {at: 70min, plant: {failed: []}}
    expect:
      - {peak: Top - TopSetpoint, from: 50min, to: 70min, below: 0.02}
      - {min: OutputLost, from: 10min, to: 69min, at_least: 1}
      - {peak: Bottom - BottomSetpoint, from: 200min, below: 0.01}

  step-test:
    description: In Manual, an operator steps each flow in turn. The trend is data for rondo identify.
    duration: 9h
    set:
      server.loops.wood-berry.start_mode: manual
      plant.parameters.noise_factor: 1
    events:
      - {at: 20min, write: {Reflux: 2.1}}
      - {at: 90min, write: {Reflux: 1.9}}
      - {at: 160min, write: {Reflux: 1.95, Steam: 1.61}}
      - {at: 240min, write: {Steam: 1.72}}
      - {at: 310min, write: {Reflux: 2.15, Steam: 1.77}}
      - {at: 380min, plant: {disturbances: {Feed: 2.7}}}
      - {at: 460min, plant: {disturbances: {Feed: 2.45}}}
    expect:
      - {min: BottomTrue, above: 0}
