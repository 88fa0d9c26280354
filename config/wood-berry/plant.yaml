# The simulated column. The controller is told of none of these parameters.
version: 1
model: column.yaml
modbus: {bind: 127.0.0.1, port: 5020, unit_id: 1}

registers:
  Top:    {address: "input:0", type: float32}
  Bottom: {address: "input:2", type: float32}
  Feed:   {address: "input:4", type: float32}
  Reflux: {address: "holding:0", type: float32}
  Steam:  {address: "holding:2", type: float32}

parameters:
  gain_factor: 1
  lag_factor: 1
  delay_factor: 1
  noise_factor: 0   # 1 is the noise in column.yaml
