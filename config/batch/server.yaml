# A batch reactor: follow the same temperature profile in every batch, a little better each time.
# The scenario jacket-p-only shows what to add for a jacket with steam and coolant valves.
version: 1
opcua: {bind: 127.0.0.1, port: 4840}
web: {bind: 127.0.0.1, port: 8080}
security: {anonymous: read}

devices:
  plc: {driver: modbus, host: 127.0.0.1, port: 5020, unit_id: 1, scan: 100ms, timeout: 500ms}

tags:
  BatchTime:    {device: plc, address: "input:0", type: float32, unit: s, range: [0, 7200]}
  BatchPhase:   {device: plc, address: "input:2", type: uint16, range: [0, 3],
                 description: "0 idle, 1 running, 2 complete, 3 aborted"}
  BatchNumber:  {device: plc, address: "input:3", type: uint16}
  ReactorTemp:  {device: plc, address: "input:4", type: float32, unit: K, range: [250, 550]}
  HeatRate:     {device: plc, address: "holding:0", type: float32, unit: K/h, range: [-1000, 1000], fail_safe: 0}
  AbortRequest: {device: plc, address: "holding:6", type: bool, bit: 0, command: true}
  TempSetpoint: {unit: K, range: [300, 450]}

loops:
  batch:
    trigger: {tag: BatchTime, every: 36s}
    shed_after: 4             # learning bridges up to three missing samples
    start_mode: auto          # on a real plant, start in shadow
    bind: {measurement: ReactorTemp, setpoint: TempSetpoint, output: HeatRate,
           time: BatchTime, phase: BatchPhase, number: BatchNumber}
    controller:
      type: ilc
      recipe:
        - {at: 0s, value: 300}
        - {at: 1h, value: 435}
        - {at: 2h, value: 435}
      time_unit: 1h           # HeatRate is per hour
      feedback_gain: 20       # 1/h
      filter_sigma: 1         # samples; the paper has no filter, and slowly diverges
