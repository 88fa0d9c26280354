# Two jacketed reactors in series: A -> B in both, and B + C -> D in the second, which has its own
# feed of C. docs/simulate/models.md explains this file.
version: 1

parameters:
  v1:           {value: 1, unit: m3, range: [0.001, 1000]}
  v2:           {value: 1.5, unit: m3, range: [0.001, 1000]}
  ua1:          {value: 1.4, unit: kJ/(s K), range: [0, 1000]}
  ua2:          {value: 1.75, unit: kJ/(s K), range: [0, 1000]}
  alpha1:       {value: 300, unit: s, range: [0.001, 1e6]}   # the jackets' time constants
  alpha2:       {value: 300, unit: s, range: [0.001, 1e6]}
  heat1:        {value: 46000, unit: kJ/kmol}                # heat given off
  heat2:        {value: 20000, unit: kJ/kmol}
  e1:           {value: 67000, unit: kJ/kmol, range: [0, 1e6]}
  e2:           {value: 60000, unit: kJ/kmol, range: [0, 1e6]}
  k01:          {value: 1.8e7, unit: 1/s, range: [0, 1e30]}
  k02:          {value: 2.0e6, unit: m3/(kmol s), range: [0, 1e30]}
  ca_feed:      {value: 7.5, unit: kmol/m3, range: [0, 100]}
  cc_feed:      {value: 20, unit: kmol/m3, range: [0, 100]}
  t_feed:       {value: 300, unit: K, range: [200, 600]}
  f1:           {value: 0.00065, unit: m3/s, range: [0, 1]}
  rho:          {value: 1000, unit: kg/m3, range: [1, 20000]}
  cp:           {value: 4.2, unit: kJ/(kg K), range: [0.01, 100]}
  gas_constant: {value: 8.345, unit: kJ/(kmol K), range: [8, 9]}   # the paper's operating points need this, not 8.314

inputs:   # in the order of the outputs that they control
  JacketInlet1: {symbol: U1, unit: K, range: [290, 380], initial: 310, bias_key: jacket1_bias}
  JacketInlet2: {symbol: U2, unit: K, range: [290, 380], initial: 345.8, bias_key: jacket2_bias}
  FeedFlow2:    {symbol: F2, unit: m3/s, range: [0, 0.004], initial: 0.00022, bias_key: feed2_bias}

states:
  Temp1:       {symbol: T1, unit: K, range: [270, 450], initial: 311.7}
  ConcA1:      {symbol: CA1, unit: kmol/m3, range: [0, 10], initial: 6.36}
  ConcB1:      {symbol: CB1, unit: kmol/m3, range: [0, 10], initial: 1.14}
  JacketTemp1: {symbol: Tj1, unit: K, range: [270, 400], initial: 310}
  Temp2:       {symbol: T2, unit: K, range: [270, 450], initial: 384.4}
  ConcA2:      {symbol: CA2, unit: kmol/m3, range: [0, 10], initial: 0.17}
  ConcB2:      {symbol: CB2, unit: kmol/m3, range: [0, 10], initial: 0.65}
  ConcC2:      {symbol: CC2, unit: kmol/m3, range: [0, 20], initial: 0.28}
  JacketTemp2: {symbol: Tj2, unit: K, range: [270, 400], initial: 345.8}

terms:
  R: gas_constant
  rc: rho*cp
  r11: k01*exp(-e1/(R*T1))*CA1
  r12: k01*exp(-e1/(R*T2))*CA2
  r22: k02*exp(-e2/(R*T2))*CB2*CC2
  w: (f1 + F2)/v2

derivatives:
  T1: f1/v1*(t_feed - T1) - ua1/(v1*rc)*(T1 - Tj1) + heat1*r11/rc
  CA1: f1/v1*(ca_feed - CA1) - r11
  CB1: -f1/v1*CB1 + r11
  Tj1: (U1 - Tj1)/alpha1
  T2: f1/v2*(T1 - T2) - ua2/(v2*rc)*(T2 - Tj2) + (heat1*r12 + heat2*r22)/rc   # C enters at T2
  CA2: f1/v2*CA1 - w*CA2 - r12
  CB2: f1/v2*CB1 - w*CB2 + r12 - r22
  CC2: F2/v2*cc_feed - w*CC2 - r22
  Tj2: (U2 - Tj2)/alpha2

outputs: [Temp1, Temp2, ConcC2]
