version: 1
history: {keep: 7000d, keep_events: 7000d}
devices: {plc: {driver: modbus, host: 127.0.0.1, port: 5020}}
tags:
  Temperature: {device: plc, address: "input:0", type: float32, unit: degC, range: [0, 300], alarms: {lo: 30}}
  Heater: {device: plc, address: "holding:0", type: float32, unit: "%", range: [0, 100], fail_safe: 0}
  Setpoint: {unit: degC, range: [20, 200], initial: 120}
  Smoke: {type: bool, initial: false}
loops:
  oven: {period: 2s, start_mode: last, trips: {Smoke: {above: 0}}, controller: {type: thermostat, band: 2}}
