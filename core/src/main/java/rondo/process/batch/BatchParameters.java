package rondo.process.batch;

import rondo.config.Key;

/** The paper gives the charge and the profile. The kinetics, jacket and instruments are ours. */
record BatchParameters(
    @Key(byDefault = "200", unit = "mol/m3", min = 0, max = 1e6) double initiator0,
    @Key(byDefault = "500", unit = "mol/m3", min = 0, max = 1e6) double monomer0,
    @Key(byDefault = "300", unit = "K", above = 0, max = 2000) double temp0,
    @Key(byDefault = "3600", unit = "s", above = 0) double rampTimeSeconds,
    @Key(byDefault = "7200", unit = "s", min = 1, max = 1e8) double batchTimeSeconds,
    @Key(byDefault = "435", unit = "K", above = 0) double finalTemp,
    @Key(byDefault = "2.0e13", unit = "1/s", min = 0, max = 1e30) double kd0,
    @Key(byDefault = "140000", unit = "J/mol", min = 0) double eD,
    @Key(byDefault = "1.06e4", unit = "m3/(mol s)", min = 0, max = 1e30) double kp0,
    @Key(byDefault = "1.25e6", unit = "m3/(mol s)", min = 1e-30) double kt0,
    @Key(byDefault = "29600", unit = "J/mol", min = 0) double eP,
    @Key(byDefault = "7000", unit = "J/mol", min = 0, max = 2e5) double eT,
    @Key(byDefault = "0.6", min = 0, max = 1) double efficiency,
    @Key(byDefault = "1", min = 0, max = 1e6) double a1,
    @Key(byDefault = "1", min = 0, max = 1e6) double a2,
    @Key(byDefault = "1", min = 0, max = 1e6) double a3,
    @Key(byDefault = "8.314", unit = "J/(mol K)", min = 1) double gasConstant,
    @Key(byDefault = "-0.04", unit = "K m3/mol", min = -10, max = 10) double heatOfReaction,
    @Key(byDefault = "1800", unit = "s", min = 0.1, max = 1e8) double turnaroundTimeSeconds,
    @Key(byDefault = "false") boolean jacketed,
    @Key(byDefault = "0", unit = "K", min = 0) double tempNoise,
    @Key(byDefault = "0", min = 0, max = 30) double chargeSpread,
    @Key(byDefault = "540", unit = "s", min = 1) double wallTauSeconds,
    @Key(byDefault = "72000", unit = "s", min = 1) double lossTauSeconds,
    @Key(byDefault = "0.25", min = 0.01) double jacketRatio,
    @Key(byDefault = "485", unit = "K", above = 0) double steamTemp,
    @Key(byDefault = "290", unit = "K", above = 0) double coolantTemp,
    @Key(byDefault = "295", unit = "K", above = 0) double ambientTemp,
    @Key(byDefault = "8", unit = "1/h", min = 0, max = 1000) double steamGain,
    @Key(byDefault = "3", unit = "1/h", min = 0, max = 1000) double coolantGain,
    @Key(byDefault = "20", unit = "s", min = 0.1) double valveTauSeconds,
    @Key(byDefault = "60", unit = "s", above = 0) double valveStrokeSeconds,
    @Key(byDefault = "15", unit = "s", min = 0.1) double sensorTauSeconds) {}
