# A simulated moving bed: two zone flows steer the purities of the extract and the raffinate.
version: 1
opcua: {bind: 127.0.0.1, port: 4840}
web: {bind: 127.0.0.1, port: 8080}
security: {anonymous: read}

devices:
  plc: {driver: modbus, host: 127.0.0.1, port: 5020, unit_id: 1, scan: 500ms, timeout: 500ms}

tags:
  SwitchCount:     {device: plc, address: "input:0", type: uint32}
  PhaseTime:       {device: plc, address: "input:2", type: float32, unit: s}
  AnalysisIndex:   {device: plc, address: "input:4", type: int32, description: "The period that the purities belong to"}
  ExtractPurity:   {device: plc, address: "input:6", type: float32, range: [0, 1]}
  RaffinatePurity: {device: plc, address: "input:8", type: float32, range: [0, 1]}
  Zone1FlowActual: {device: plc, address: "input:10", type: float32, unit: mL/min, range: [7.5, 12]}
  Zone2FlowActual: {device: plc, address: "input:12", type: float32, unit: mL/min, range: [3.5, 6.5]}
  Zone1Flow:       {device: plc, address: "holding:0", type: float32, unit: mL/min, range: [7.5, 12],
                    fail_safe: 9.6, readback: Zone1FlowActual}
  Zone2Flow:       {device: plc, address: "holding:2", type: float32, unit: mL/min, range: [3.5, 6.5],
                    fail_safe: 4.6, readback: Zone2FlowActual}
  ExtractPuritySetpoint:   {range: [0.5, 0.999], initial: 0.962}
  RaffinatePuritySetpoint: {range: [0.5, 0.999], initial: 0.875}

loops:
  smb:
    trigger: {tag: PhaseTime, every: 30s}   # it plans at each switch, and writes four slots a period
    start_mode: auto                        # on a real plant, start in shadow
    controller:
      type: repetitive
      model: smb
      parameters:                           # the controller's own model, deliberately a little wrong
        henry_b: 1.0
        ldf_a_per_s: 0.05
        ldf_b_per_s: 0.05
        dispersion_cm2_s: 0.03
        spline_intervals: 5
        slots: 4
      horizon_cycles: 8
      log_odds: true
      q: {ExtractPurity: 1, RaffinatePurity: 1}
      r_move: 3e-3                          # per (mL/min)²
      max_move: 0.3                         # mL/min from one period to the next
      flat_weight: 1e-4                     # keeps the pumps steady within a period
      var_drift: 1e-5                       # (g/mL)²
      var_bias: 1e-6
      var_meas: 1e-6
      p0_bias: 1e-2
      adapt: {HenryA: 0.05, HenryB: 0.01}   # estimates them, so that the model's gains stay right
      offset_band: 0.002                    # LastingOffset is raised outside this band
      offset_cycles: 50                     # after this many periods
