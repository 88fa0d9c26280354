# Wood and Berry's methanol-water column: Chem. Eng. Sci. 28 (1973) 1707-1717.
# The channels are theirs. The ranges and the noise are ours.
version: 1
inputs:
  Reflux: {unit: lb/min, range: [0.95, 2.95], nominal: 1.95}
  Steam:  {unit: lb/min, range: [0.71, 2.71], nominal: 1.71}
disturbances:
  Feed:   {unit: lb/min, range: [1, 4], nominal: 2.45}
outputs:   # methanol in each product
  Top:    {unit: "%", range: [85, 100], nominal: 96.25, noise: 0.02}
  Bottom: {unit: "%", range: [0, 10], nominal: 0.5, noise: 0.02}

channels:
  Top:
    Reflux: {gain: 12.8, lag: 16.7min, delay: 1min}
    Steam:  {gain: -18.9, lag: 21min, delay: 3min}
    Feed:   {gain: 3.8, lag: 14.9min, delay: 8.1min}
  Bottom:
    Reflux: {gain: 6.6, lag: 10.9min, delay: 7min}
    Steam:  {gain: -19.4, lag: 14.4min, delay: 3min}
    Feed:   {gain: 4.9, lag: 13.2min, delay: 3.4min}
