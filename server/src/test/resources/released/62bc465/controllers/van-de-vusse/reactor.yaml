# The Van de Vusse reactor, isothermal: A -> B -> C and 2A -> D. docs/models.md explains this file.
version: 1
time_unit: min

parameters:
  k1:      {value: 5/6, unit: 1/min, range: [0, 100]}
  k2:      {value: 5/3, unit: 1/min, range: [0, 100]}
  k3:      {value: 1/6, unit: L/(mol min), range: [0, 100]}
  ca_feed: {value: 10, unit: mol/L, range: [0, 100]}

inputs:
  DilutionRate: {symbol: D, unit: 1/min, range: [0, 15], initial: 10, bias_key: dilution_bias}

states:
  ConcA: {symbol: CA, unit: mol/L, range: [0, 12], initial: 8.20}
  ConcB: {symbol: CB, unit: mol/L, range: [0, 3], initial: 0.58}

derivatives:
  CA: D*(ca_feed - CA) - k1*CA - k3*CA^2
  CB: k1*CA - k2*CB - D*CB

outputs: [ConcB]
