# These watch the server. The process's own alarms are for the operator page and SCADA.
groups:
  - name: rondo
    rules:
      - alert: RondoDown
        expr: up{job="rondo"} == 0 or absent(up{job="rondo"})
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "The server does not answer, or refuses Prometheus's login"}

      - alert: RondoSchedulerStalled
        expr: rondo_scheduler_alive == 0
        for: 10s
        labels: {severity: critical}
        annotations: {summary: "The scheduler has stalled; restart the server"}

      - alert: RondoLoopShed
        expr: rondo_loop_actual_mode == 4
        labels: {severity: critical}
        annotations: {summary: "Loop {{ $labels.loop }} is shed; its status says why"}

      - alert: RondoLoopNotInRequestedMode
        expr: rondo_loop_actual_mode != rondo_loop_mode != 4
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "Loop {{ $labels.loop }} is not in its requested mode; its status says why"}

      - alert: RondoLoopOverruns
        expr: increase(rondo_loop_overruns_total[10m]) > 2 > 0.01 * increase(rondo_loop_runs_total[10m])
        labels: {severity: warning}
        annotations: {summary: "Loop {{ $labels.loop }} misses over 1% of its deadlines"}

      - alert: RondoDeviceDisconnected
        expr: rondo_device_connected == 0
        for: 15s
        labels: {severity: critical}
        annotations: {summary: "Device {{ $labels.device }} does not answer"}

      - alert: RondoDeviceErrors
        expr: increase(rondo_device_errors_total[10m]) > 10 and min_over_time(rondo_device_connected[10m]) == 1
        labels: {severity: warning}
        annotations: {summary: "Device {{ $labels.device }} answers, but requests fail"}

      - alert: RondoStoreFault
        expr: rondo_store_fault == 1
        for: 30s
        labels: {severity: warning}
        annotations: {summary: "The {{ $labels.store }} store cannot be written"}

      - alert: RondoStoreLosing
        expr: increase(rondo_store_lost_total[10m]) > 0
        labels: {severity: warning}
        annotations: {summary: "The {{ $labels.store }} store has lost records"}

      - alert: RondoAlarmsUnacknowledged
        expr: rondo_alarms{state="unacknowledged"} > 0
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "Alarms have waited 15 minutes for an operator"}

      # A pool with no limit of its own gives -1 as its maximum.
      - alert: RondoHeapNearlyFull
        expr: >-
          sum by (instance) (jvm_memory_used_bytes{job="rondo", area="heap"})
          > 0.9 * sum by (instance) (jvm_memory_max_bytes{job="rondo", area="heap"} > 0)
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "The heap is over 90% full; raise -Xmx in RONDO_JAVA_OPTS"}
