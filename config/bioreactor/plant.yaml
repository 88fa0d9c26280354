# The simulated digester. docs/examples/bioreactor.md lists every parameter and says which are the paper's.
version: 1
model: bioreactor
modbus: {bind: 127.0.0.1, port: 5020, unit_id: 1, byte_order: ABCD}

registers:
  PlantTime: {address: "input:0", type: float64}
  Substrate: {address: "input:4", type: float32}
  Dilution:  {address: "holding:0", type: float32}

parameters:
  mu_max: 0.69               # 1/d
  k_s: 4.95                  # g/L
  k_yield: 6.6               # g/g
  s_in: 10                   # g/L
  parameter_schedule: none   # table1 is the paper's run of unannounced changes
  noise_std: 0               # g/L
