package rondo.process.rfr;

import rondo.config.Key;

/**
 * The reactor, its feed and its instruments. The paper gives the gas flow, inlet temperature,
 * half-cycle, total length, grid, feed bands, heater limit and mean window; the rest is ours.
 */
record RfrParameters(
    @Key(byDefault = "100", unit = "m3/h", above = 0) double gasFlow,
    @Key(byDefault = "293.15", unit = "K", above = 0) double inletTemperature,
    @Key(byDefault = "293.15", unit = "K", above = 0) double airTemperature,
    @Key(byDefault = "10", unit = "s", min = 0.01, max = 3600) double halfCycleSeconds,
    @Key(byDefault = "0.30", unit = "m", above = 0) double thermalLength,
    @Key(byDefault = "0.15", unit = "m", above = 0) double catalystLength,
    @Key(byDefault = "0.0324", unit = "m2", above = 0) double crossSection,
    @Key(byDefault = "0.69", above = 0, max = 0.99) double voidFraction,
    @Key(byDefault = "1310", unit = "m2/m3", above = 0) double specificArea,
    @Key(byDefault = "48", unit = "W/(m2 K)", above = 0) double heatTransferCoefficient,
    @Key(byDefault = "0.02", unit = "m/s", above = 0) double massTransferCoefficient,
    @Key(byDefault = "1.204", unit = "kg/m3", above = 0) double gasDensity,
    @Key(byDefault = "1005", unit = "J/(kg K)", above = 0) double gasHeatCapacity,
    @Key(byDefault = "1650", unit = "kg/m3", above = 0) double thermalDensity,
    @Key(byDefault = "1800", unit = "kg/m3", above = 0) double catalystDensity,
    @Key(byDefault = "900", unit = "J/(kg K)", above = 0) double solidHeatCapacity,
    @Key(byDefault = "1.5", unit = "W/(m K)", min = 0) double solidConductivity,
    @Key(byDefault = "4.37e6", unit = "J/mol", min = 0) double reactionHeat,
    @Key(byDefault = "70000", unit = "J/mol", min = 0) double activationEnergy,
    @Key(byDefault = "3.0e5", unit = "m/s", min = 0) double preExponential,
    @Key(byDefault = "0", min = 0, max = 1) double bypassPollutantFraction,
    @Key(byDefault = "200", min = 2, max = 1000) int cellsPerMonolith,
    @Key(byDefault = "550", unit = "K", above = 0) double initialPeakTemperature,
    @Key(byDefault = "2e-3", unit = "mol/m3", min = 0) double inletMean,
    @Key(byDefault = "1e-3", unit = "mol/m3", min = 0) double inletHalfWidth,
    @Key(byDefault = "60", unit = "s", min = 0.01, max = 1e8) double inletHoldSeconds,
    @Key(byDefault = "0.5", unit = "K", min = 0) double temperatureNoise,
    @Key(byDefault = "0.02", min = 0) double analyserNoise,
    @Key(byDefault = "3000", unit = "W", above = 0) double heaterMax,
    @Key(byDefault = "0.05", above = 0, max = 0.99) double dilutionMin,
    @Key(byDefault = "1200", unit = "s", above = 0, max = 86400) double meanWindowSeconds,
    @Key(byDefault = "430", unit = "K", min = 0) double relightTemperature,
    @Key(byDefault = "1500", unit = "W", min = 0) double relightPower) {}
