# A continuous digester: make the substrate follow a sinusoid by moving the feed, whatever the culture does.
version: 1
opcua: {bind: 127.0.0.1, port: 4840}
web: {bind: 127.0.0.1, port: 8080}
security: {anonymous: read}

devices:
  plc: {driver: modbus, host: 127.0.0.1, port: 5020, unit_id: 1, scan: 100ms, timeout: 500ms}

tags:
  PlantTime:         {device: plc, address: "input:0", type: float64, unit: s}
  Substrate:         {device: plc, address: "input:4", type: float32, unit: g/L, range: [0, 20]}
  Dilution:          {device: plc, address: "holding:0", type: float32, unit: 1/d, range: [0, 1],
                      fail_safe: 0}   # feed off; full feed would wash the culture out
  SubstrateSetpoint: {unit: g/L, range: [0, 10]}

loops:
  bioreactor:
    trigger: {tag: PlantTime, every: 300s}   # once per analysis
    start_mode: auto          # on a real plant, start in shadow
    controller:
      type: fuzzy-regulator
      law: fuzzy              # or linear, or pi
      model: bioreactor
      parameters: {mu_max: 0.69, k_s: 4.95, s_in: 10}   # the controller's own copy
      ref_offset: 2           # g/L
      ref_amplitude: 0.5      # g/L
      ref_period_s: 4d
      observer_bandwidth: 20  # 1/d
      feedback_pole: 20       # 1/d
      anchor_factor: 2        # 0 is the paper's design, which has no solution
      washout_guard: true     # not in the paper; saves the culture when the feed weakens
