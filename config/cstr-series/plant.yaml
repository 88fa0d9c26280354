# The simulated reactors. docs/examples/cstr.md says which parameters are the paper's.
version: 1
model: reactors.yaml
modbus: {bind: 127.0.0.1, port: 5020, unit_id: 1, byte_order: ABCD}

registers:
  Temp1:        {address: "input:0", type: float32}
  Temp2:        {address: "input:2", type: float32}
  ConcC2:       {address: "input:4", type: float32}
  JacketInlet1: {address: "holding:0", type: float32}
  JacketInlet2: {address: "holding:2", type: float32}
  FeedFlow2:    {address: "holding:4", type: float32}

# The model file's parameters may be set here too. No controller is told of any of them.
parameters:
  jacket1_bias: 0           # K, added to the value that is written
  jacket2_bias: 0           # K
  feed2_bias: 0             # m3/s
  noisy_parameters: [heat1, heat2]
  noise_amplitude: 0        # a share of the nominal value
  noise_hold: 10s
  sensor_noise: {Temp1: 0, Temp2: 0, ConcC2: 0}
