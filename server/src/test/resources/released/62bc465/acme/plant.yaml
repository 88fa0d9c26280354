version: 1
model: acme-oven
registers:
  Temperature: {address: "input:0", type: float32}
  Heater: {address: "holding:0", type: float32}
