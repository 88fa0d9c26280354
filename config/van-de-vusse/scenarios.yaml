# Run one with: ./rondo simulate config/van-de-vusse --scenario NAME --out out
version: 1
default: vdv-input-disturbance
scenarios:
  vdv-nominal:
    description: The paper's controller on a plant that matches its model. The response is first order.
    duration: 7200s
    set:
      server.loops.van-de-vusse.controller: {integral_time: 0s, model_input_min: null}
    events: &step
      - {at: 3600s, write: {ConcBSetpoint: 1.22}}
    expect:
      - {last: ConcB, to: 48s, near: 0.8265, tolerance: 0.01}
      - {last: ConcB, to: 144s, near: 0.9647, tolerance: 0.01}
      - {last: ConcB, to: 3648s, near: 1.130, tolerance: 0.01}
      - {peak: ConcB - ConcBSetpoint, from: 2700s, to: 3599s, below: 0.001}
      - {peak: ConcB - ConcBSetpoint, from: 6300s, below: 0.001}

  vdv-input-disturbance:
    extends: vdv-nominal
    description: The flow is 1.05/min more than was asked for. No offset remains.
    set: {plant.parameters.dilution_bias: 1.05}
    expect:
      - {peak: ConcB - ConcBSetpoint, from: 2700s, to: 3599s, below: 0.002}
      - {peak: ConcB - ConcBSetpoint, from: 6300s, below: 0.002}
      - {max: ConcB, below: 1.235}
      - {last: DilutionRate, near: 0.9444, tolerance: 0.02}

  vdv-input-disturbance-kanter:
    extends: vdv-input-disturbance
    description: The same with no disturbance loop. The upper setpoint ends in a limit cycle.
    set:
      server.loops.van-de-vusse.controller: &kanter {type: kanter, model: reactor.yaml, response_times: [48s]}
    expect:
      - {peak: ConcB - ConcBSetpoint, from: 2700s, to: 3599s, below: 0.002}
      - {span: ConcB, from: 5400s, above: 0.3}

  vdv-k1-noise:
    extends: vdv-nominal
    description: The rate constant k1 jumps by up to 40% every second.
    seed: 1
    set: {plant.parameters.noise_amplitude: 0.4}
    expect:
      - {rms: ConcB - ConcBSetpoint, from: 1800s, except: [3600s, 5400s], between: [0.02, 0.04]}
      - {mean: ConcB - ConcBSetpoint, from: 1800s, except: [3600s, 5400s], near: 0, tolerance: 0.005}

  vdv-k1-noise-kanter:
    extends: vdv-k1-noise
    description: The same with no disturbance loop. It tracks too, a little less closely.
    set:
      server.loops.van-de-vusse.controller: *kanter
    expect:
      - {rms: ConcB - ConcBSetpoint, from: 1800s, except: [3600s, 5400s], between: [0.035, 0.055]}
      - {mean: ConcB - ConcBSetpoint, from: 1800s, except: [3600s, 5400s], near: 0, tolerance: 0.005}

  vdv-mismatch:
    description: The bias, and k1 4% low, under the settings for service. Not in the paper.
    duration: 7200s
    set:
      plant.parameters: {dilution_bias: 1.05, k1: 0.8}
    events: *step
    expect:
      - {peak: ConcB - ConcBSetpoint, from: 2700s, to: 3599s, below: 0.003}
      - {peak: ConcB - ConcBSetpoint, from: 6300s, below: 0.003}
      - {last: DilutionRate, near: 0.4576, tolerance: 0.04}

  vdv-mismatch-paper:
    extends: vdv-mismatch
    description: The same under the paper's controller. The model's input locks at 0, which raises a flag.
    set:
      server.loops.van-de-vusse.controller: {integral_time: 0s, model_input_min: null}
    expect:
      - {last: ConcB - ConcBSetpoint, near: -0.43, tolerance: 0.02}
      - {max: StuckOnBound, to: 3600s, at_most: 0}
      - {last: StuckOnBound, at_least: 1}
