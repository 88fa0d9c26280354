# Run with: promtool test rules alerts-test.yaml
# Each test names every alert that fires, so it also shows that the others stay quiet.
rule_files: [alerts.yaml]
evaluation_interval: 1m

tests:
  - name: a server that is gone, or was never configured
    interval: 1m
    input_series:
      - {series: 'up{job="rondo"}', values: _x4 1x4 0x5}
    promql_expr_test:
      - &down
        expr: &firing count by (alertname, loop, device, store) (ALERTS{alertstate="firing"})
        eval_time: 2m
        exp_samples: [{labels: '{alertname="RondoDown"}', value: 1}]
      - {expr: *firing, eval_time: 7m, exp_samples: []}
      - {<<: *down, eval_time: 12m}

  - name: loops
    interval: 1m
    input_series:
      - &up {series: 'up{job="rondo"}', values: 1x30}
      - {series: 'rondo_loop_mode{loop="well"}', values: 1x5 3x25}
      - {series: 'rondo_loop_actual_mode{loop="well"}', values: 1x7 3x23}
      - {series: 'rondo_loop_mode{loop="shed"}', values: 3x30}
      - {series: 'rondo_loop_actual_mode{loop="shed"}', values: 3x5 4x25}
      - {series: 'rondo_loop_mode{loop="waiting"}', values: 3x30}
      - {series: 'rondo_loop_actual_mode{loop="waiting"}', values: 0x30}
      - {series: 'rondo_loop_runs_total{loop="fast"}', values: 0+6000x30}
      - {series: 'rondo_loop_overruns_total{loop="fast"}', values: 0+5x30}
      - {series: 'rondo_loop_runs_total{loop="missed_once"}', values: 0+6x30}
      - {series: 'rondo_loop_overruns_total{loop="missed_once"}', values: 0x15 1x15}
      - {series: 'rondo_loop_runs_total{loop="late"}', values: 0+60x30}
      - {series: 'rondo_loop_overruns_total{loop="late"}', values: 0x10 0+2x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 4m, exp_samples: []}
      - expr: *firing
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="RondoLoopShed", loop="shed"}', value: 1}
          - {labels: '{alertname="RondoLoopNotInRequestedMode", loop="waiting"}', value: 1}
          - {labels: '{alertname="RondoLoopOverruns", loop="late"}', value: 1}
    alert_rule_test:
      - alertname: RondoLoopShed
        eval_time: 6m
        exp_alerts:
          - exp_labels: {loop: shed, severity: critical}
            exp_annotations: {summary: Loop shed is shed; its status says why}

  - name: devices
    interval: 1m
    input_series:
      - *up
      - {series: 'rondo_device_connected{device="away"}', values: 1x5 0x25}
      - {series: 'rondo_device_errors_total{device="away"}', values: 0x5 0+60x25}
      - {series: 'rondo_device_connected{device="back"}', values: 1x12 0x2 1x15}
      - {series: 'rondo_device_errors_total{device="back"}', values: 0x12 0+60x2 120x15}
      - {series: 'rondo_device_connected{device="refusing"}', values: 1x30}
      - {series: 'rondo_device_errors_total{device="refusing"}', values: 0+60x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="RondoDeviceDisconnected", device="away"}', value: 1}
          - {labels: '{alertname="RondoDeviceErrors", device="refusing"}', value: 1}

  - name: the server itself
    interval: 1m
    input_series:
      - *up
      - {series: rondo_scheduler_alive, values: 1x10 0x20}
      - {series: 'rondo_store_fault{store="state"}', values: 0x10 1x20}
      - {series: 'rondo_store_lost_total{store="history"}', values: 7x20 9x10}
      - {series: 'rondo_alarms{state="unacknowledged"}', values: 1x30}
      - {series: 'jvm_memory_used_bytes{job="rondo", area="heap", id="old"}', values: 50x10 90x20}
      - {series: 'jvm_memory_used_bytes{job="rondo", area="heap", id="eden"}', values: 5x30}
      - {series: 'jvm_memory_max_bytes{job="rondo", area="heap", id="old"}', values: 100x30}
      - {series: 'jvm_memory_max_bytes{job="rondo", area="heap", id="eden"}', values: -1x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 10m, exp_samples: []}
      - expr: *firing
        eval_time: 25m
        exp_samples:
          - {labels: '{alertname="RondoSchedulerStalled"}', value: 1}
          - {labels: '{alertname="RondoStoreFault", store="state"}', value: 1}
          - {labels: '{alertname="RondoStoreLosing", store="history"}', value: 1}
          - {labels: '{alertname="RondoAlarmsUnacknowledged"}', value: 1}
          - {labels: '{alertname="RondoHeapNearlyFull"}', value: 1}
