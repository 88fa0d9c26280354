# Run one with: ./rondo simulate config/smb --scenario NAME --out out
# A period is 120 s. "Settled" is within 0.002, and a "tail" is the last ten periods of a stretch.
version: 1
default: purity-staircase
scenarios:
  purity-staircase:
    description: The paper's experiment. The fourth pair of setpoints is just out of reach.
    duration: 43200s
    set:
      server.loops.smb.start_mode: manual
      server.loops.smb.controller: {log_odds: false, q: {ExtractPurity: 3}, flat_weight: 0, adapt: }
    events:
      - {at: 4800s, mode: {smb: auto}}
      - {at: 12000s, write: {ExtractPuritySetpoint: 0.969, RaffinatePuritySetpoint: 0.882}}
      - {at: 19200s, write: {ExtractPuritySetpoint: 0.975, RaffinatePuritySetpoint: 0.89}}
      - {at: 26400s, write: {ExtractPuritySetpoint: 0.978, RaffinatePuritySetpoint: 0.91}}
      - {at: 33600s, write: {ExtractPuritySetpoint: 0.975, RaffinatePuritySetpoint: 0.89}}
    expect:
      - {settling_time: ExtractPurityTrue - 0.962, within: 0.002, from: 4800s, to: 12000s, at_most: 2400}
      - {settling_time: RaffinatePurityTrue - 0.875, within: 0.002, from: 4800s, to: 12000s, at_most: 2400}
      - {settling_time: ExtractPurityTrue - 0.969, within: 0.002, from: 12000s, to: 19200s, at_most: 2400}
      - {settling_time: RaffinatePurityTrue - 0.882, within: 0.002, from: 12000s, to: 19200s, at_most: 2400}
      - {settling_time: ExtractPurityTrue - 0.975, within: 0.002, from: 19200s, to: 26400s, at_most: 2400}
      - {settling_time: RaffinatePurityTrue - 0.89, within: 0.002, from: 19200s, to: 26400s, at_most: 2400}
      - {min: ExtractPurityTrue - 0.978, from: 32520s, to: 33600s, between: [-0.012, -0.001]}
      - {min: RaffinatePurityTrue - 0.91, from: 32520s, to: 33600s, between: [-0.012, -0.001]}
      - {peak: ExtractPurityTrue - 0.975, from: 42120s, to: 43200s, below: 0.002}
      - {peak: RaffinatePurityTrue - 0.89, from: 42120s, to: 43200s, below: 0.002}
      - {last: LastingOffset, to: 33570s, at_least: 1}
      - {max: LastingOffset, to: 26400s, at_most: 0}
      - {last: LastingOffset, at_most: 0}

  purity-staircase-one-cycle:
    extends: purity-staircase
    description: The paper's own law, which looks one period ahead. Stable, but slow to lose its offset.
    set:
      server.loops.smb.controller: {horizon_cycles: 1, r_move: 3e-4}
    expect:
      - {peak: ExtractPurityTrue - 0.962, from: 10920s, to: 12000s, below: 0.008}
      - {peak: RaffinatePurityTrue - 0.875, from: 10920s, to: 12000s, below: 0.008}
      - {peak: ExtractPurityTrue - 0.969, from: 18120s, to: 19200s, below: 0.008}
      - {peak: RaffinatePurityTrue - 0.882, from: 18120s, to: 19200s, below: 0.008}
      - {peak: ExtractPurityTrue - 0.975, from: 25320s, to: 26400s, below: 0.008}
      - {peak: RaffinatePurityTrue - 0.89, from: 25320s, to: 26400s, below: 0.008}
      - {peak: ExtractPurityTrue - 0.978, from: 32520s, to: 33600s, below: 0.02}
      - {peak: RaffinatePurityTrue - 0.91, from: 32520s, to: 33600s, below: 0.02}
      - {peak: ExtractPurityTrue - 0.975, from: 42120s, to: 43200s, below: 0.008}
      - {peak: RaffinatePurityTrue - 0.89, from: 42120s, to: 43200s, below: 0.008}
      - {peak: RaffinatePurityTrue - 0.89, from: 25320s, to: 26400s, above: 0.002}   # still not settled

  purity-staircase-fixed-model:
    extends: purity-staircase-one-cycle
    description: The same with a model that is never linearised again. It fails on every stair.
    set: {server.loops.smb.controller.relinearise: false}
    expect:
      - {peak: RaffinatePurityTrue - 0.875, from: 10920s, to: 12000s, above: 0.015}
      - {peak: ExtractPurityTrue - 0.969, from: 18120s, to: 19200s, above: 0.015}
      - {peak: ExtractPurityTrue - 0.975, from: 25320s, to: 26400s, above: 0.015}
      - {peak: ExtractPurityTrue - 0.978, from: 32520s, to: 33600s, above: 0.015}
      - {peak: ExtractPurityTrue - 0.975, from: 42120s, to: 43200s, above: 0.015}

  purity-staircase-fixed:
    extends: purity-staircase
    description: A fixed model that looks as far ahead. It does as well until the setpoints are out of reach, and never recovers.
    set: {server.loops.smb.controller.relinearise: false}
    expect:
      - {settling_time: ExtractPurityTrue - 0.962, within: 0.002, from: 4800s, to: 12000s, at_most: 2400}
      - {settling_time: RaffinatePurityTrue - 0.875, within: 0.002, from: 4800s, to: 12000s, at_most: 2400}
      - {settling_time: ExtractPurityTrue - 0.969, within: 0.002, from: 12000s, to: 19200s, at_most: 2400}
      - {settling_time: RaffinatePurityTrue - 0.882, within: 0.002, from: 12000s, to: 19200s, at_most: 2400}
      - {settling_time: ExtractPurityTrue - 0.975, within: 0.002, from: 19200s, to: 26400s, at_most: 2400}
      - {settling_time: RaffinatePurityTrue - 0.89, within: 0.002, from: 19200s, to: 26400s, at_most: 2400}
      - {last: RaffinatePurityTrue - 0.89, below: -0.1}

  purity-staircase-steady-pumps:
    extends: purity-staircase
    description: A small cost on uneven slots keeps the pumps steady, and settles as soon.
    set: {server.loops.smb.controller.flat_weight: 1e-4}
    expect:
      - {settling_time: ExtractPurityTrue - 0.962, within: 0.002, from: 4800s, to: 12000s, at_most: 2400}
      - {settling_time: RaffinatePurityTrue - 0.875, within: 0.002, from: 4800s, to: 12000s, at_most: 2400}
      - {settling_time: ExtractPurityTrue - 0.969, within: 0.002, from: 12000s, to: 19200s, at_most: 2400}
      - {settling_time: RaffinatePurityTrue - 0.882, within: 0.002, from: 12000s, to: 19200s, at_most: 2400}
      - {settling_time: ExtractPurityTrue - 0.975, within: 0.002, from: 19200s, to: 26400s, at_most: 2400}
      - {settling_time: RaffinatePurityTrue - 0.89, within: 0.002, from: 19200s, to: 26400s, at_most: 2400}
      - {span: Zone1Flow, from: 26280s, to: 26399s, at_most: 0.15}
      - {span: Zone2Flow, from: 26280s, to: 26399s, at_most: 0.15}
      - {span: Zone1Flow, from: 43080s, to: 43199s, at_most: 0.15}
      - {span: Zone2Flow, from: 43080s, to: 43199s, at_most: 0.15}

  feed-step:
    extends: purity-staircase
    description: The feed changes unannounced from (0.5, 0.5) to (0.3, 0.7) g/mL.
    duration: 20400s
    set:
      plant.parameters: {start_zone1_flow: 9.6, start_zone2_flow: 4.6}
      server.tags.ExtractPuritySetpoint.initial: 0.975
      server.tags.RaffinatePuritySetpoint.initial: 0.89
    events:
      - {at: 4800s, mode: {smb: auto}}
      - {at: 6000s, plant: {feed_conc_a: 0.3, feed_conc_b: 0.7}}
    expect:
      - {settling_time: ExtractPurityTrue - 0.975, within: 0.002, from: 6000s, at_most: 8400}
      - {settling_time: RaffinatePurityTrue - 0.89, within: 0.002, from: 6000s, at_most: 8400}
      - {peak: ExtractPurityTrue - 0.975, from: 6000s, below: 0.035}
      - {peak: RaffinatePurityTrue - 0.89, from: 6000s, between: [0.02, 0.035]}

  feed-step-fixed:
    extends: feed-step
    description: A fixed model settles sooner, and upsets the extract less.
    set: {server.loops.smb.controller.relinearise: false}
    expect:
      - {settling_time: ExtractPurityTrue - 0.975, within: 0.002, from: 6000s, at_most: 4200}
      - {settling_time: RaffinatePurityTrue - 0.89, within: 0.002, from: 6000s, at_most: 4200}
      - {peak: ExtractPurityTrue - 0.975, from: 6000s, below: 0.005}
      - {peak: RaffinatePurityTrue - 0.89, from: 6000s, between: [0.02, 0.035]}

  feed-step-log-odds:
    extends: feed-step
    description: On the log-odds scale a change of feed is a pure offset, and goes sooner.
    set:
      server.loops.smb.controller: {log_odds: true, q: {ExtractPurity: 1}}
    expect:
      - {settling_time: ExtractPurityTrue - 0.975, within: 0.002, from: 6000s, at_most: 4200}
      - {settling_time: RaffinatePurityTrue - 0.89, within: 0.002, from: 6000s, at_most: 4200}
      - {peak: RaffinatePurityTrue - 0.89, from: 6000s, between: [0.02, 0.035]}

  feed-step-large:
    extends: feed-step
    description: The feed changes to (0.2, 0.8) g/mL.
    events:
      - {at: 4800s, mode: {smb: auto}}
      - {at: 6000s, plant: {feed_conc_a: 0.2, feed_conc_b: 0.8}}
    expect:
      - {peak: ExtractPurityTrue - 0.975, from: 19320s, to: 20400s, below: 0.006}
      - {peak: RaffinatePurityTrue - 0.89, from: 19320s, to: 20400s, below: 0.006}
      - &large {peak: RaffinatePurityTrue - 0.89, from: 6000s, between: [0.033, 0.045]}

  feed-step-large-fixed:
    extends: feed-step-large
    description: A fixed model settles, where the other is still closing in.
    set: {server.loops.smb.controller.relinearise: false}
    expect:
      - {settling_time: ExtractPurityTrue - 0.975, within: 0.002, from: 6000s, at_most: 6000}
      - {settling_time: RaffinatePurityTrue - 0.89, within: 0.002, from: 6000s, at_most: 6000}
      - *large

  feed-step-large-one-cycle:
    extends: feed-step-large
    description: The paper's own law does not reject this step in 120 periods.
    set:
      server.loops.smb.controller: {horizon_cycles: 1, r_move: 3e-4}
    expect:
      - {peak: ExtractPurityTrue - 0.975, from: 19320s, to: 20400s, above: 0.008}

  feed-step-large-log-odds:
    extends: feed-step-large
    set:
      server.loops.smb.controller: {log_odds: true, q: {ExtractPurity: 1}}
    expect:
      - {settling_time: ExtractPurityTrue - 0.975, within: 0.002, from: 6000s, at_most: 4800}
      - {settling_time: RaffinatePurityTrue - 0.89, within: 0.002, from: 6000s, at_most: 4800}
      - *large

  henry-step:
    extends: purity-staircase
    description: Henry's constant of A rises from 3 to 4.2 as the loop goes to Auto.
    duration: 20400s
    set:
      plant.parameters: {start_zone1_flow: 9.0, start_zone2_flow: 4.4}
    events:
      - {at: 4800s, mode: {smb: auto}, plant: {henry_a: 4.2}}
    expect:
      - {settling_time: ExtractPurityTrue - 0.962, within: 0.002, from: 4800s, at_most: 7800}
      - {settling_time: RaffinatePurityTrue - 0.875, within: 0.002, from: 4800s, at_most: 7800}
      - {min: RaffinatePurityTrue - 0.875, from: 4800s, between: [-0.13, -0.07]}
      - &shallow {min: ExtractPurityTrue - 0.962, from: 4800s, above: -0.025}

  henry-step-fixed:
    extends: henry-step
    description: A fixed model recovers too, but the extract dips further.
    set: {server.loops.smb.controller.relinearise: false}
    expect:
      - {settling_time: ExtractPurityTrue - 0.962, within: 0.002, from: 4800s, at_most: 7800}
      - {settling_time: RaffinatePurityTrue - 0.875, within: 0.002, from: 4800s, at_most: 7800}
      - {min: RaffinatePurityTrue - 0.875, from: 4800s, between: [-0.13, -0.07]}
      - &deep {min: ExtractPurityTrue - 0.962, from: 4800s, below: -0.025}

  henry-step-one-cycle:
    extends: henry-step
    description: The paper's own law recovers slowly, and then hovers about 0.002 off.
    set:
      server.loops.smb.controller: {horizon_cycles: 1, r_move: 3e-4}
    expect:
      - {peak: ExtractPurityTrue - 0.962, from: 19320s, to: 20400s, between: [0.001, 0.004]}
      - {peak: RaffinatePurityTrue - 0.875, from: 19320s, to: 20400s, between: [0.001, 0.004]}

  henry-step-one-cycle-fixed:
    extends: henry-step-one-cycle
    description: With a fixed model it does not recover, although the paper's does.
    set: {server.loops.smb.controller.relinearise: false}
    expect:
      - {peak: RaffinatePurityTrue - 0.875, from: 19320s, to: 20400s, above: 0.008}

  analyser-delay:
    extends: henry-step
    description: The same, with each analysis a period late.
    set: {plant.parameters.analyser_delay_switches: 1}
    expect:
      - {settling_time: ExtractPurityTrue - 0.962, within: 0.002, from: 4800s, at_most: 9000}
      - {settling_time: RaffinatePurityTrue - 0.875, within: 0.002, from: 4800s, at_most: 9000}
      - {min: RaffinatePurityTrue - 0.875, from: 4800s, above: -0.13}
      - &late {peak: RaffinatePurity - RaffinatePurityTrue, from: 4800s, above: 0.02}
      - *shallow

  analyser-delay-fixed:
    extends: analyser-delay
    set: {server.loops.smb.controller.relinearise: false}
    expect:
      - {settling_time: ExtractPurityTrue - 0.962, within: 0.002, from: 4800s, at_most: 9000}
      - {settling_time: RaffinatePurityTrue - 0.875, within: 0.002, from: 4800s, at_most: 9000}
      - {min: RaffinatePurityTrue - 0.875, from: 4800s, above: -0.13}
      - *late
      - *deep

  stall:
    extends: analyser-delay
    description: With B wrong too, the loop sticks where its model's gain is singular, and says so.
    set:
      plant.parameters: {henry_b: 1.1, ldf_b_per_s: 0.055}
    expect:
      - {peak: RaffinatePurityTrue - 0.875, from: 19320s, to: 20400s, above: 0.004}
      - {last: LastingOffset, at_least: 1}

  stall-henry-estimation:
    extends: stall
    description: Estimating Henry's constants keeps the model's gains right, and cures the stall.
    set:
      server.loops.smb.controller.adapt: {HenryA: 0.05, HenryB: 0.01}
    expect:
      - {settling_time: ExtractPurityTrue - 0.962, within: 0.002, from: 4800s, at_most: 9000}
      - {settling_time: RaffinatePurityTrue - 0.875, within: 0.002, from: 4800s, at_most: 9000}
      - {last: LastingOffset, at_most: 0}

  cold-start:
    description: The settings for service, in Auto while the columns fill, with a late and noisy analyser.
    duration: 4h
    set:
      plant.parameters: {analyser_delay_switches: 1, analyser_noise_sd: 0.0005}
    expect:
      - {settling_time: ExtractPurityTrue - 0.962, within: 0.002, from: 0s, at_most: 7200}
      - {settling_time: RaffinatePurityTrue - 0.875, within: 0.002, from: 0s, at_most: 7200}
