# The simulated columns. docs/examples/smb.md lists every parameter and says which are the paper's.
version: 1
model: smb
modbus: {bind: 127.0.0.1, port: 5020, unit_id: 1, byte_order: ABCD}

# The measurements lie side by side, so that one request reads an analysis together with its index.
registers:
  SwitchCount:     {address: "input:0", type: uint32}
  PhaseTime:       {address: "input:2", type: float32}
  AnalysisIndex:   {address: "input:4", type: int32}
  ExtractPurity:   {address: "input:6", type: float32}
  RaffinatePurity: {address: "input:8", type: float32}
  Zone1FlowActual: {address: "input:10", type: float32}
  Zone2FlowActual: {address: "input:12", type: float32}
  Zone1Flow:       {address: "holding:0", type: float32}
  Zone2Flow:       {address: "holding:2", type: float32}

parameters:
  start_zone1_flow: 8.8        # mL/min, until written
  start_zone2_flow: 4.3
  cells_per_column: 40
  analyser_delay_switches: 0
  analyser_noise_sd: 0
