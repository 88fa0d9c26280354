# A Van de Vusse reactor: hold the product B close to the most that the reactor can make.
version: 1
opcua: {bind: 127.0.0.1, port: 4840}
web: {bind: 127.0.0.1, port: 8080}
security: {anonymous: read}

devices:
  plc: {driver: modbus, host: 127.0.0.1, port: 5020, unit_id: 1, scan: 100ms, timeout: 500ms}

tags:
  ConcB:         {device: plc, address: "input:0", type: float32, unit: mol/L, range: [0, 3]}
  DilutionRate:  {device: plc, address: "holding:0", type: float32, unit: 1/min, range: [0, 15],
                  fail_safe: 4}   # with no flow, the product decays
  ConcBSetpoint: {unit: mol/L, range: [0.45, 1.26], initial: 0.99}

loops:
  van-de-vusse:
    period: 1s
    start_mode: auto              # on a real plant, start in shadow
    controller:
      type: two-dof
      model: reactor.yaml
      response_times: [48s]
      disturbance_gains: [-6]     # 1/min per mol/L
      # The paper has neither of these. Without them, a 4% error in k1 loses the upper setpoint.
      integral_time: 60s
      model_input_min: [1.3]      # below 1.292/min the reactor is non-minimum-phase
