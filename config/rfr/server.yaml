# A reverse flow reactor: keep the emission and the catalyst's temperature under their limits,
# with the least heating and dilution.
version: 1
opcua: {bind: 127.0.0.1, port: 4840}
web: {bind: 127.0.0.1, port: 8080}

devices:
  plc: {driver: modbus, host: 127.0.0.1, port: 5020, unit_id: 1, scan: 100ms, timeout: 500ms}

tags:
  HalfCycleCount:      {device: plc, address: "input:0", type: uint32}
  FlowForward:         {device: plc, address: "input:2", type: bool, bit: 0}
  TempThermalA:        {device: plc, address: "input:3", type: float32, unit: K, range: [250, 1200]}
  TempFaceA:           {device: plc, address: "input:5", type: float32, unit: K, range: [250, 1200],
                        alarms: &hot {hi: 700, hihi: 800, deadband: 5, delay: 30s}}
  TempCatalystA:       {device: plc, address: "input:7", type: float32, unit: K, range: [250, 1200], alarms: *hot}
  TempCatalystB:       {device: plc, address: "input:9", type: float32, unit: K, range: [250, 1200], alarms: *hot}
  TempFaceB:           {device: plc, address: "input:11", type: float32, unit: K, range: [250, 1200], alarms: *hot}
  TempThermalB:        {device: plc, address: "input:13", type: float32, unit: K, range: [250, 1200]}
  OutletConcentration: {device: plc, address: "input:15", type: float32, unit: mol/m3, range: [0, 0.02]}
  OutletTemp:          {device: plc, address: "input:17", type: float32, unit: K, range: [250, 600]}
  HeaterPower:         {device: plc, address: "holding:0", type: float32, unit: W, range: [0, 3000],
                        rate_limit: 1500, fail_safe: 0}
  DilutionRate:        {device: plc, address: "holding:2", type: float32, range: [0.05, 1],
                        rate_limit: 1, fail_safe: 0.85, description: "Share of feed in the flow; 1 is no dilution"}
  OutletLimit:         {unit: mol/m3, range: [1e-4, 2e-3], initial: 4.7e-4}
  TemperatureLimit:    {unit: K, range: [600, 800], initial: 673}

loops:
  rfr:
    period: 10s
    trigger: HalfCycleCount   # one move per flow reversal
    start_mode: auto          # on a real plant, start in shadow
    trips:                    # whatever the controller does; if one thermocouple fails, the others still guard
      TempFaceA: &too-hot {above: 850, on_bad: ignore}
      TempCatalystA: *too-hot
      TempCatalystB: *too-hot
      TempFaceB: *too-hot
    controller:               # docs/controllers/observer-mpc.md explains each setting
      type: observer-mpc
      model: rfr
      parameters:             # the controller's own model: coarser than the plant, and deliberately wrong
        cells_per_monolith: 16
        pre_exponential: 3.6e5
        heat_transfer_coefficient: 45.6
        solid_heat_capacity: 945
      # The filter. A spread is the doubt at the start, and a drift the unexplained change per half-cycle.
      profile: {spread: 20, drift: 0.3, correlation_length: 0.1}
      unknowns:
        Inlet: {initial: 5e-3, spread: 8e-3, drift: 1e-4, range: [0, 0.1],
                fluctuation: {spread: 6e-4, drift: 3e-4, persistence: 0.85}}
        LogActivity: {spread: 0.3, drift: 0.002, range: [-1.5, 1.5]}
        LogHeatTransfer: {spread: 0.1, drift: 0.0005, range: [-0.4, 0.4]}
      sensors:
        TempThermalA: {noise: 1}
        TempFaceA: {noise: 3}   # the profile bends at the faces, where a coarse grid is least exact
        TempCatalystA: {noise: 1}
        TempCatalystB: {noise: 1}
        TempFaceB: {noise: 3}
        TempThermalB: {noise: 1}
        OutletConcentration: {noise: 5e-6, relative: 0.05, optional: false}   # the model cannot stand in for it
      # The optimiser. Horizon, from and window count half-cycles.
      horizon: 30
      inputs:
        HeaterPower: {ideal: 0, scale: 3000, reach: 1500}
        DilutionRate: {ideal: 1, scale: 1, reach: 0.1}
      limits:
        OutletLimit:          # the coming five minutes
          {output: OutletConcentration, form: log-mean, floor: 1e-5, from: 6, share: 0.9, weight: 100,
           no_credit: [DilutionRate]}
        OutletWindow:         # the 20 min mean, on which the plant is judged
          {output: OutletConcentration, port: OutletLimit, form: window, window: 120, from: 6, share: 0.97,
           weight: 100, no_credit: [DilutionRate]}
        TemperatureLimit:     # even if the feed is richer than it seems
          {output: HotSpot, margin: 5, scale: 100, weight: 100, assume: {Inlet: 1e-3}}
