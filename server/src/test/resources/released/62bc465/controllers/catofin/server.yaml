# A CATOFIN bed: shape the air through each regeneration, so that two bed temperatures end on target.
version: 1
opcua: {bind: 127.0.0.1, port: 4840}
web: {bind: 127.0.0.1, port: 8080}
security: {anonymous: read}

devices:
  plc: {driver: modbus, host: 127.0.0.1, port: 5020, unit_id: 1, scan: 500ms, timeout: 500ms}

tags:
  CycleCount: {device: plc, address: "input:0", type: uint32}
  CycleTime:  {device: plc, address: "input:2", type: float32, unit: s}
  Phase:      {device: plc, address: "input:4", type: uint16, description: "0 is dehydrogenation, 1 regeneration"}
  BedTemp1:   {device: plc, address: "input:5", type: float32, unit: degC, range: [400, 850]}
  BedTemp2:   {device: plc, address: "input:7", type: float32, unit: degC, range: [400, 850]}
  BedTemp3:   {device: plc, address: "input:9", type: float32, unit: degC, range: [400, 850]}
  BedTemp4:   {device: plc, address: "input:11", type: float32, unit: degC, range: [400, 850]}
  BedTemp5:   {device: plc, address: "input:13", type: float32, unit: degC, range: [400, 850]}
  BedTemp6:   {device: plc, address: "input:15", type: float32, unit: degC, range: [400, 850]}
  EndTemp1:   {device: plc, address: "input:17", type: float32, unit: degC, range: [400, 850]}
  EndTemp2:   {device: plc, address: "input:19", type: float32, unit: degC, range: [400, 850]}
  AirFlow:    {device: plc, address: "holding:0", type: float32, unit: t/h, range: [120, 240], fail_safe: 180}
  AirTemp:    {device: plc, address: "holding:2", type: float32, unit: degC, range: [620, 750], fail_safe: 690}
  EndTemp1Setpoint: {unit: degC, range: [600, 780], initial: 690}
  EndTemp2Setpoint: {unit: degC, range: [570, 760], initial: 660}
  HotSpotLimit:     {unit: degC, range: [650, 800], initial: 730, description: "For the whole bed, as estimated"}

loops:
  catofin:
    trigger: {tag: CycleTime, every: 60s}
    start_mode: auto          # on a real plant, start in shadow
    controller:
      type: repetitive
      model: catofin
      parameters: {controller_model: finite-volume}
      real_time: true         # plan anew at every sample of the regeneration
      q: {EndTemp1: 1, EndTemp2: 1}
      r: {AirFlow: 0.02, AirTemp: 0.02}
      limits:
        HotSpotLimit: {field: BedTemp, weight: 100}
      q_random: 0.1           # K in each sample, as are the next two
      q_drift: 0.1
      q_output: 0.1
      var_meas: 0.04          # K²
      initial_sd: {BedTemp: 30, Coke: 0.05}
      ekf: {BedTemp: 1, Coke: 0.005}
      offset_band: 1          # K; LastingOffset is raised outside this band
      offset_cycles: 10       # after this many cycles
