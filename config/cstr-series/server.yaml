# Two reactors in series: hold both temperatures, and the concentration of C in the second.
version: 1
opcua: {bind: 127.0.0.1, port: 4840}
web: {bind: 127.0.0.1, port: 8080}
security: {anonymous: read}

devices:
  plc: {driver: modbus, host: 127.0.0.1, port: 5020, unit_id: 1, scan: 100ms, timeout: 500ms}

tags:
  Temp1:          {device: plc, address: "input:0", type: float32, unit: K, range: [270, 450]}
  Temp2:          {device: plc, address: "input:2", type: float32, unit: K, range: [270, 450]}
  ConcC2:         {device: plc, address: "input:4", type: float32, unit: kmol/m3, range: [0, 20]}
  JacketInlet1:   {device: plc, address: "holding:0", type: float32, unit: K, range: [290, 380], fail_safe: 290}
  JacketInlet2:   {device: plc, address: "holding:2", type: float32, unit: K, range: [290, 380], fail_safe: 290}
  FeedFlow2:      {device: plc, address: "holding:4", type: float32, unit: m3/s, range: [0, 0.004], fail_safe: 0}
  Temp1Setpoint:  {unit: K, range: [300, 400], initial: 344}
  Temp2Setpoint:  {unit: K, range: [300, 400], initial: 381.8}
  ConcC2Setpoint: {unit: kmol/m3, range: [0, 5], initial: 0.5}

loops:
  cstr-series:
    period: 5s
    start_mode: auto                       # on a real plant, start in shadow
    controller:
      type: two-dof
      model: reactors.yaml
      response_times: [700s, 500s, 800s]   # Temp1, Temp2, ConcC2
      disturbance_gains: [50, 10, 0.003]   # 0.05 K of noise on Temp1 moves its jacket by 2.7 K
      integral_time: 30min                 # not in the paper; it brings the model back onto the plant
