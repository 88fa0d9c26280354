# Run one with: ./rondo simulate config/batch --scenario NAME --out out
# A batch starts every 2.5h. The expected figures are from an independent implementation.
version: 1
default: cite
scenarios:
  # The paper's schemes on its ideal plant, for ten batches.
  cite:
    description: The paper's favourite, eq. 12. Each batch's whole input is the next one's feedforward.
    duration: 24.5h
    set: {server.loops.batch.controller: {filter_sigma: 0}}
    expect:
      - {peak: &error TempSetpoint - TrueTemp, each: &early {BatchNumber: [1, 2, 3, 4, 5]},
         near: [6.74, 3.34, 1.94, 1.62, 1.35], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: &late {BatchNumber: [6, 7, 8, 9, 10]},
         near: [1.35, 1.36, 1.36, 1.38, 1.42], tolerance: 0.08, tolerance_percent: 15}
      - {last: Initiator, near: 60.3, tolerance: 1}
      - {last: Monomer, near: 1.57, tolerance: 0.2}
      - {last: Polymer, near: 83.8, tolerance: 1}
  cite-kp5:
    description: Case 1. A larger feedback gain is better.
    extends: cite
    set: {server.loops.batch.controller: {feedback_gain: 5}}
    expect:
      - {peak: *error, each: *early, near: [26.3, 15.8, 10.2, 5.71, 4.80], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [3.59, 2.93, 2.81, 2.95, 3.01], tolerance: 0.08, tolerance_percent: 15}
  cite-kp10:
    extends: cite
    set: {server.loops.batch.controller: {feedback_gain: 10}}
    expect:
      - {peak: *error, each: *early, near: [13.4, 7.72, 3.50, 2.67, 2.23], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [1.97, 1.79, 1.65, 1.60, 1.60], tolerance: 0.08, tolerance_percent: 15}
  cite-kp15:
    extends: cite
    set: {server.loops.batch.controller: {feedback_gain: 15}}
    expect:
      - {peak: *error, each: *early, near: [8.98, 4.70, 2.44, 1.92, 1.69], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [1.48, 1.39, 1.40, 1.39, 1.46], tolerance: 0.08, tolerance_percent: 15}
  p-only:
    description: Feedback alone lags the ramp in every batch.
    extends: cite
    set: {server.loops.batch.controller: {memory: [0]}}
    expect:
      - {peak: *error, each: *early, near: [6.74, 6.74, 6.74, 6.74, 6.74], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [6.74, 6.74, 6.74, 6.74, 6.74], tolerance: 0.08, tolerance_percent: 15}
  d-type:
    description: Learning from the error's slope, with no feedback.
    extends: cite
    set: {server.loops.batch.controller: {feedback_gain: 0, derivative_gains: [0.5]}}
    expect:
      - {peak: *error, each: *early, near: [135, 67.3, 31.8, 13.2, 5.81], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [2.67, 1.25, 0.596, 0.351, 0.203], tolerance: 0.08, tolerance_percent: 15}
  d-type-minus:
    extends: d-type
    set: {server.loops.batch.controller: {derivative_gains: [0.5, -0.05]}}
    expect:
      - {peak: *error, each: *early, near: [135, 67.3, 39.3, 20.6, 10.6], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [5.67, 3.11, 1.73, 0.973, 0.550], tolerance: 0.08, tolerance_percent: 15}
  d-type-plus:
    extends: d-type
    set: {server.loops.batch.controller: {derivative_gains: [0.5, 0.05]}}
    expect:
      - {peak: *error, each: *early, near: [135, 67.3, 24.0, 7.00, 3.68], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [1.86, 0.706, 0.206, 0.147, 0.143], tolerance: 0.08, tolerance_percent: 15}
  pd-type:
    description: Learning from the error's slope, with feedback.
    extends: cite
    set: {server.loops.batch.controller: {derivative_gains: [0.5]}}
    expect:
      - {peak: *error, each: *early, near: [6.74, 1.74, 0.625, 0.474, 0.308], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [0.320, 0.298, 0.263, 0.279, 0.276], tolerance: 0.08, tolerance_percent: 15}
  pd-type-minus:
    extends: pd-type
    set: {server.loops.batch.controller: {derivative_gains: [0.5, -0.05]}}
    expect:
      - {peak: *error, each: *early, near: [6.74, 1.74, 0.689, 0.525, 0.369], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [0.274, 0.295, 0.268, 0.256, 0.264], tolerance: 0.08, tolerance_percent: 15}
  pd-type-plus:
    extends: pd-type
    set: {server.loops.batch.controller: {derivative_gains: [0.5, 0.05]}}
    expect:
      - {peak: *error, each: *early, near: [6.74, 1.74, 0.561, 0.422, 0.329], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [0.353, 0.284, 0.304, 0.286, 0.306], tolerance: 0.08, tolerance_percent: 15}
      - {peak: *error, where: {BatchNumber: 3}, below: 0.59}   # 0.625 with no second gain
  feedback-assisted:
    description: Cases 2 and 4. The last batch's error has a gain of its own.
    extends: cite-kp10
    set: {server.loops.batch.controller: {learning_gain: 2}}
    expect:
      - {peak: *error, each: *early, near: [13.4, 9.61, 4.43, 2.48, 2.09], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [2.00, 1.74, 1.65, 1.75, 1.83], tolerance: 0.08, tolerance_percent: 15}
  kpl-half:
    extends: feedback-assisted
    set: {server.loops.batch.controller: {learning_gain: 0.5}}
    expect:
      - {peak: *error, each: *early, near: [13.4, 8.19, 3.35, 2.68, 2.20], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [1.96, 1.77, 1.63, 1.61, 1.65], tolerance: 0.08, tolerance_percent: 15}
      - {peak: *error, where: {BatchNumber: 2}, above: 7.95}   # 7.72 with no learning gain
  kpl-minus2:
    extends: feedback-assisted
    set: {server.loops.batch.controller: {learning_gain: -2}}
    expect:
      - {peak: *error, each: *early, near: [13.4, 6.00, 4.50, 3.11, 2.57], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [2.23, 1.97, 1.81, 1.70, 1.59], tolerance: 0.08, tolerance_percent: 15}
  kpl-minus4:
    extends: feedback-assisted
    set: {server.loops.batch.controller: {learning_gain: -4}}
    expect:
      - {peak: *error, each: *early, near: [13.4, 7.07, 4.88, 3.81, 3.13], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [2.70, 2.37, 2.17, 1.98, 1.84], tolerance: 0.08, tolerance_percent: 15}
  kpl-minus4-kp5:
    extends: kpl-minus4
    set: {server.loops.batch.controller: {feedback_gain: 5}}
    expect:
      - {peak: *error, each: *early, near: [26.3, 21.5, 17.6, 14.8, 12.7], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [11.2, 9.93, 8.95, 8.16, 7.49], tolerance: 0.08, tolerance_percent: 15}
  kpl-minus4-kp15:
    extends: kpl-minus4
    set: {server.loops.batch.controller: {feedback_gain: 15}}
    expect:
      - {peak: *error, each: *early, near: [8.98, 4.28, 2.96, 2.32, 1.97], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [1.75, 1.61, 1.46, 1.35, 1.35], tolerance: 0.08, tolerance_percent: 15}
  memory-90:
    description: Case 3. The inputs of two batches are blended.
    extends: cite-kp10
    set: {server.loops.batch.controller: {memory: [0.9, 0.1]}}
    expect:
      - {peak: *error, each: *early, near: [13.4, 7.72, 3.88, 2.79, 2.32], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [2.02, 1.82, 1.69, 1.59, 1.58], tolerance: 0.08, tolerance_percent: 15}
  memory-70:
    extends: memory-90
    set: {server.loops.batch.controller: {memory: [0.7, 0.3]}}
    expect:
      - {peak: *error, each: *early, near: [13.4, 7.72, 4.68, 3.02, 2.54], tolerance: 0.08, tolerance_percent: 5}
      - {peak: *error, each: *late, near: [2.22, 1.97, 1.81, 1.71, 1.61], tolerance: 0.08, tolerance_percent: 15}

  # Beyond the paper: 200 batches.
  cite-long:
    description: The paper's favourite diverges, even on the ideal plant.
    extends: cite
    duration: 499.5h
    expect:
      - {peak: *error, where: {BatchNumber: 100}, above: 5}
      - {last: LearningWorse, at_least: 1}
  cite-long-filtered:
    description: A filter cures it. These are the settings of server.yaml.
    duration: 499.5h
    expect:
      - {peak: *error, from: 22.5h, below: 0.9}
      - &never-worse {max: LearningWorse, at_most: 0}

  jacket-p-only:
    description: A jacket, slow valves, noise and uneven charges, under feedback alone.
    duration: 499.5h
    set:
      plant.parameters: {jacketed: 1, temp_noise: 0.1, charge_spread: 1, wall_tau: 600, steam_gain: 7.2, coolant_gain: 3.3}
      server.tags:
        JacketTemp:   {device: plc, address: "input:6", type: float32, unit: K, range: [250, 550]}
        SteamValve:   {device: plc, address: "holding:2", type: float32, range: [0, 1], fail_safe: 0}
        CoolantValve: {device: plc, address: "holding:4", type: float32, range: [0, 1], fail_safe: 1}
      server.loops.batch.bind: {raise: SteamValve, lower: CoolantValve, medium: JacketTemp}
      server.loops.batch.controller:
        memory: [0]
        split_range:          # each gain is the nominal steam_gain or coolant_gain over 1 + jacket_ratio
          raise: {gain: 6.4, supply: 485}
          lower: {gain: 2.4, supply: 290}
    expect:
      - {rms: *error, from: 450h, between: [4.5, 5.5]}
  jacket-cite:
    description: With these lags the paper's favourite fails within ten batches.
    extends: jacket-p-only
    set: {server.loops.batch.controller: {memory: [1], filter_sigma: 0}}
    expect:
      - {peak: *error, where: {BatchNumber: 20}, above: 10}
      - {last: LearningWorse, where: {BatchNumber: 20}, at_least: 1}
  jacket-cite-filtered:
    description: It takes a wide filter to steady it.
    extends: jacket-cite
    set: {server.loops.batch.controller: {filter_sigma: 5}}
    expect:
      - {rms: *error, from: 450h, below: 1.4}
  jacket-lead:
    description: Learning from the error three minutes ahead makes up for the lags.
    extends: jacket-cite
    set: {server.loops.batch.controller: {carry: 0, learning_gain: 10, lead: 5, filter_sigma: 2}}
    expect:
      - {rms: *error, from: 450h, below: 0.75}
      - {peak: *error, from: 25h, below: 3.3}
      - *never-worse
  jacket-norm-optimal:
    description: Norm-optimal learning from a rough model, the scheme for a real plant.
    extends: jacket-cite
    set: {server.loops.batch.controller: {carry: 0, effort_weight: 0.001, model_lag: 140s, filter_sigma: 1}}
    expect:
      - {rms: *error, from: 450h, below: 0.6}
      - {peak: *error, from: 25h, below: 2.7}
      - *never-worse
  jacket-abort:
    description: Every 12th batch is aborted after 48 minutes, and teaches nothing.
    extends: jacket-norm-optimal
    events:
      - {at: 28.3h, every: 30h, write: {AbortRequest: true}}
    expect:
      - {peak: *error, from: 25h, each: {BatchPhase: [1, 2]}, below: 2.7}
      - {max: SteamValve - CoolantValve, where: {BatchPhase: 3}, at_most: -1}
      - {last: BatchesLearned, near: 184, tolerance: 0}
