# Run one with: ./rondo simulate config/cstr-series --scenario NAME --out out
version: 1
default: series-input-disturbance
scenarios:
  series-nominal:
    description: The paper's controller on a plant that matches its model. Each output answers linearly.
    duration: 36000s
    set:
      server.loops.cstr-series.controller.integral_time: 0s
    events:
      - {at: 18000s, write: {Temp1Setpoint: 352.6, Temp2Setpoint: 384.5, ConcC2Setpoint: 0.7}}
    expect:
      - {last: Temp1, to: 1400s, near: 330.91, tolerance: 0.15}
      - {last: Temp2, to: 1400s, near: 382.34, tolerance: 0.1}
      - {last: ConcC2, to: 1400s, near: 0.4618, tolerance: 0.003}
      - {last: Temp1, to: 19400s, near: 349.12, tolerance: 0.15}
      - {last: Temp2, to: 19400s, near: 383.88, tolerance: 0.1}
      - {last: ConcC2, to: 19400s, near: 0.6653, tolerance: 0.003}

  series-input-disturbance:
    extends: series-nominal
    description: Every input is more than was asked for. There is no overshoot, and no offset remains.
    set:
      plant.parameters: {jacket1_bias: 5, jacket2_bias: 2, feed2_bias: 2e-5}
    expect:
      - {peak: Temp1 - Temp1Setpoint, from: 15000s, to: 17999s, below: 0.02}
      - {peak: Temp2 - Temp2Setpoint, from: 15000s, to: 17999s, below: 0.02}
      - {peak: ConcC2 - ConcC2Setpoint, from: 15000s, to: 17999s, below: 0.001}
      - {peak: Temp1 - Temp1Setpoint, from: 33000s, below: 0.02}
      - {peak: Temp2 - Temp2Setpoint, from: 33000s, below: 0.02}
      - {peak: ConcC2 - ConcC2Setpoint, from: 33000s, below: 0.001}
      - {max: Temp1, to: 17999s, below: 344.3}
      - {last: JacketInlet1, near: 325.00, tolerance: 0.2}
      - {last: JacketInlet2, near: 353.07, tolerance: 0.2}
      - {last: FeedFlow2, near: 2.405e-4, tolerance: 2e-6}

  series-input-disturbance-kanter:
    extends: series-input-disturbance
    description: The same with no disturbance loop. Temp1 overshoots by 9 K, and is slow to return.
    set:
      server.loops.cstr-series.controller: &kanter
        {type: kanter, model: reactors.yaml, response_times: [700s, 500s, 800s]}
    expect:
      - {max: Temp1, to: 17999s, between: [351, 355.5]}
      - {peak: Temp1 - Temp1Setpoint, from: 15000s, to: 17999s, between: [0.1, 0.7]}
      - {peak: Temp1 - Temp1Setpoint, from: 33000s, between: [0.1, 0.7]}

  series-input-disturbance-wu:
    extends: series-input-disturbance
    description: The same under proportional control. The jackets swing, and ConcC2 keeps an offset.
    set:
      server.loops.cstr-series: &wu
        period: 0.5s
        controller:
          type: wu
          model: reactors.yaml
          tracking_gains: [1000, 2000, 0.005]
          disturbance_gains: [50, 50, 0.01]
    expect:
      - {max: Temp1, above: 365}
      - {time_on_bound: JacketInlet1, above: 4000}
      - {last: ConcC2Setpoint - ConcC2, between: [0.004, 0.008]}

  series-heat-noise:
    extends: series-nominal
    description: Both heats of reaction jump by up to 20% every 10 s.
    seed: 1
    set: {plant.parameters.noise_amplitude: 0.2}
    expect:
      - {rms: Temp1 - Temp1Setpoint, from: 9000s, except: [18000s, 27000s], between: [0.1, 0.45]}
      - {rms: Temp2 - Temp2Setpoint, from: 9000s, except: [18000s, 27000s], below: 0.18}
      - {rms: ConcC2 - ConcC2Setpoint, from: 9000s, except: [18000s, 27000s], below: 0.0005}

  series-heat-noise-kanter:
    extends: series-heat-noise
    description: The same with no disturbance loop. Temp1 misses the bound that the paper's law meets.
    set:
      server.loops.cstr-series.controller: *kanter
    expect:
      - {rms: Temp1 - Temp1Setpoint, from: 9000s, except: [18000s, 27000s], above: 0.45}

  series-heat-noise-wu:
    extends: series-heat-noise
    description: The same under proportional control. It holds the temperatures; only ConcC2 is off.
    set:
      server.loops.cstr-series: *wu
    expect:
      - {mean: ConcC2 - ConcC2Setpoint, from: 9000s, except: [18000s, 27000s], between: [-0.008, -0.004]}

  series-mismatch:
    extends: series-input-disturbance
    description: The biases, less cooling and a hotter, faster reaction. Not in the paper.
    set:
      plant.parameters: {ua1: 1.26, ua2: 1.6, heat1: 48300, k01: 1.9e7}
    expect:
      - {peak: Temp1 - Temp1Setpoint, from: 15000s, to: 17999s, below: 0.02}
      - {peak: Temp2 - Temp2Setpoint, from: 15000s, to: 17999s, below: 0.02}
      - {peak: ConcC2 - ConcC2Setpoint, from: 15000s, to: 17999s, below: 0.001}
      - {peak: Temp1 - Temp1Setpoint, from: 33000s, below: 0.02}
      - {peak: Temp2 - Temp2Setpoint, from: 33000s, below: 0.02}
      - {peak: ConcC2 - ConcC2Setpoint, from: 33000s, below: 0.001}
      - {last: JacketInlet1, near: 313.83, tolerance: 0.2}
      - {last: JacketInlet2, near: 350.02, tolerance: 0.2}
      - {last: FeedFlow2, near: 2.407e-4, tolerance: 2e-6}

  series-mismatch-integral:
    extends: series-mismatch
    description: The same under the settings for service.
    set:
      server.loops.cstr-series.controller.integral_time: 30min

  series-saturation:
    extends: series-input-disturbance
    description: Faster responses than the first jacket can give. Not in the paper.
    set:
      server.loops.cstr-series.controller.response_times: [300s, 200s, 800s]
    expect:
      - {max: Temp1, to: 17999s, below: 348.5}
      - {settling_time: Temp1 - Temp1Setpoint, within: 0.2, to: 17999s, at_most: 5000}
