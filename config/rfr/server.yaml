# A reverse flow reactor: keep the emission and the catalyst's temperature under their limits,
# with the least heating and dilution.
version: 1
opcua: {bind: 127.0.0.1, port: 4840}
web: {bind: 127.0.0.1, port: 8080}
security: {anonymous: read}

devices:
  plc: {driver: modbus, host: 127.0.0.1, port: 5020, unit_id: 1, scan: 100ms, timeout: 500ms}

tags:
  HalfCycleCount:      {device: plc, address: "input:0", type: uint32}
  FlowForward:         {device: plc, address: "input:2", type: bool}
  TempThermalA:        {device: plc, address: "input:3", type: float32, unit: K, range: [250, 1200]}
  TempFaceA:           {device: plc, address: "input:5", type: float32, unit: K, range: [250, 1200]}
  TempCatalystA:       {device: plc, address: "input:7", type: float32, unit: K, range: [250, 1200]}
  TempCatalystB:       {device: plc, address: "input:9", type: float32, unit: K, range: [250, 1200]}
  TempFaceB:           {device: plc, address: "input:11", type: float32, unit: K, range: [250, 1200]}
  TempThermalB:        {device: plc, address: "input:13", type: float32, unit: K, range: [250, 1200]}
  OutletConcentration: {device: plc, address: "input:15", type: float32, unit: mol/m3, range: [0, 0.02]}
  OutletTemp:          {device: plc, address: "input:17", type: float32, unit: K, range: [250, 600]}
  HeaterPower:         {device: plc, address: "holding:0", type: float32, unit: W, range: [0, 3000],
                        rate_limit: 1500, fail_safe: 0}
  DilutionRate:        {device: plc, address: "holding:2", type: float32, range: [0.05, 1],
                        rate_limit: 1, fail_safe: 0.85, description: "Share of feed in the flow; 1 is no dilution"}
  OutletLimit:         {unit: mol/m3, range: [1e-4, 2e-3], initial: 4.7e-4}
  TemperatureLimit:    {unit: K, range: [600, 800], initial: 673}
  InletLevelNominal:   {unit: mol/m3, range: [0, 0.02], initial: 2e-3, description: "The operator's figure for the mean feed"}

loops:
  rfr:
    period: 10s
    trigger: HalfCycleCount   # one move per flow reversal
    start_mode: auto          # on a real plant, start in shadow
    controller:
      type: linearised-imc
      model: rfr
      parameters:             # the controller's own model: coarser than the plant, and deliberately wrong
        cells_per_monolith: 60
        pre_exponential: 3.6e5
        heat_transfer_coefficient: 45.6
        solid_heat_capacity: 945
      inputs:
        HeaterPower: {nominal: 520, ideal: 0, scale: 3000}
        DilutionRate: {nominal: 0.95, ideal: 1, scale: 1}
      disturbances: {InletLevelNominal: 2e-3}
      limits:                 # from and to count half-cycles ahead
        OutletLimit: {output: Outlet, from: 6, to: 30, weight: 100}
        TemperatureLimit: {output: InletFace, from: 1, to: 60, weight: 1000, scale: 100}
