# The simulated bed. docs/examples/catofin.md lists every parameter and says which are the paper's.
version: 1
model: catofin
modbus: {bind: 127.0.0.1, port: 5020, unit_id: 1, byte_order: ABCD}

# The measurements lie side by side, so that one request reads one instant.
registers:
  CycleCount: {address: "input:0", type: uint32}
  CycleTime:  {address: "input:2", type: float32}
  Phase:      {address: "input:4", type: uint16}
  BedTemp1:   {address: "input:5", type: float32}
  BedTemp2:   {address: "input:7", type: float32}
  BedTemp3:   {address: "input:9", type: float32}
  BedTemp4:   {address: "input:11", type: float32}
  BedTemp5:   {address: "input:13", type: float32}
  BedTemp6:   {address: "input:15", type: float32}
  EndTemp1:   {address: "input:17", type: float32}
  EndTemp2:   {address: "input:19", type: float32}
  AirFlow:    {address: "holding:0", type: float32}
  AirTemp:    {address: "holding:2", type: float32}

initial: {AirFlow: 180, AirTemp: 690}

parameters:
  cells: 100
  thermocouple_noise: 0.2   # K
