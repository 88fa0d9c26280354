# The simulated reactor. docs/examples/batch.md lists every parameter and says which are the paper's.
version: 1
model: batch
modbus: {bind: 127.0.0.1, port: 5020, unit_id: 1, byte_order: ABCD}

# The measurements lie side by side, so that one request reads one instant.
registers:
  BatchTime:    {address: "input:0", type: float32}
  BatchPhase:   {address: "input:2", type: uint16}
  BatchNumber:  {address: "input:3", type: uint16}
  ReactorTemp:  {address: "input:4", type: float32}
  JacketTemp:   {address: "input:6", type: float32}
  HeatRate:     {address: "holding:0", type: float32}
  SteamValve:   {address: "holding:2", type: float32}
  CoolantValve: {address: "holding:4", type: float32}
  AbortRequest: {address: "holding:6", type: bool, bit: 0}

parameters:
  jacketed: 0               # 0 takes HeatRate, as in the paper; 1 takes the two valves
  heat_of_reaction: -0.04   # K m3/mol
  temp_noise: 0             # K
  charge_spread: 0          # 1 varies each charge by 3 % in initiator and 0.5 K
