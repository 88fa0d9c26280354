# The simulated reactor. docs/examples/rfr.md lists every parameter and says which are the paper's.
version: 1
model: rfr
modbus: {bind: 127.0.0.1, port: 5020, unit_id: 1, byte_order: ABCD}

# The measurements lie side by side, so that one request reads all that a reversal latched.
registers:
  HalfCycleCount:      {address: "input:0", type: uint32}
  FlowForward:         {address: "input:2", type: bool, bit: 0}
  TempThermalA:        {address: "input:3", type: float32}
  TempFaceA:           {address: "input:5", type: float32}
  TempCatalystA:       {address: "input:7", type: float32}
  TempCatalystB:       {address: "input:9", type: float32}
  TempFaceB:           {address: "input:11", type: float32}
  TempThermalB:        {address: "input:13", type: float32}
  OutletConcentration: {address: "input:15", type: float32}
  OutletTemp:          {address: "input:17", type: float32}
  HeaterPower:         {address: "holding:0", type: float32}
  DilutionRate:        {address: "holding:2", type: float32}

initial: {HeaterPower: 0, DilutionRate: 1}

parameters:
  cells_per_monolith: 200         # the paper's 803 volumes
  initial_peak_temperature: 550   # K; 293.15 is a cold start
  inlet_mean: 2e-3                # mol/m3; the paper's bands are 2e-3, 5e-3 and 17e-3
  inlet_half_width: 1e-3          # mol/m3
  temperature_noise: 0.5          # K
  analyser_noise: 0.02            # relative
