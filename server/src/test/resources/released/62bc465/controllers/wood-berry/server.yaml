# A distillation column: hold the purity of both products, though each flow moves both.
version: 1
opcua: {bind: 127.0.0.1, port: 4840}
web: {bind: 127.0.0.1, port: 8080}
security: {anonymous: read}

devices:
  plc: {driver: modbus, host: 127.0.0.1, port: 5020, unit_id: 1, scan: 100ms, timeout: 500ms}

tags:
  Top:    {device: plc, address: "input:0", type: float32, unit: "%", range: [85, 100]}
  Bottom: {device: plc, address: "input:2", type: float32, unit: "%", range: [0, 10]}
  Feed:   {device: plc, address: "input:4", type: float32, unit: lb/min, range: [1, 4]}
  Reflux: {device: plc, address: "holding:0", type: float32, unit: lb/min, range: [0.95, 2.95], fail_safe: 1.95}
  Steam:  {device: plc, address: "holding:2", type: float32, unit: lb/min, range: [0.71, 2.71], fail_safe: 1.71}
  TopSetpoint:    {unit: "%", range: [90, 99], initial: 96.25}
  BottomSetpoint: {unit: "%", range: [0.1, 5], initial: 0.5}

loops:
  wood-berry:
    period: 1min
    start_mode: auto   # on a real plant, start in shadow
    controller:        # docs/mpc.md lists the other keys
      type: mpc
      model: column.yaml
      estimator_time: 3min   # it also runs with these three lines left out, more gently
      inputs: {Reflux: {move_weight: 0.1},
               Steam: {move_weight: 0.1}}
