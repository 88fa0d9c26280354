version: 1
scenarios:
  warm-up: {duration: 8min, set: {server.loops.oven.start_mode: auto}, expect: [{peak: Temperature - Setpoint, from: 5min, below: 3}]}
