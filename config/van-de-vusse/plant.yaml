# The simulated reactor. docs/examples/cstr.md says which parameters are the paper's.
version: 1
model: reactor.yaml
modbus: {bind: 127.0.0.1, port: 5020, unit_id: 1, byte_order: ABCD}

registers:
  ConcB:        {address: "input:0", type: float32}
  DilutionRate: {address: "holding:0", type: float32}

# The model file's parameters may be set here too. No controller is told of any of them.
parameters:
  dilution_bias: 0          # 1/min, added to the rate that is written
  noisy_parameters: [k1]
  noise_amplitude: 0        # a share of the nominal value
  noise_hold: 1s
  sensor_noise: {ConcB: 0}  # mol/L
