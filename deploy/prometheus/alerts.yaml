groups:
  - name: terrace
    rules:
      - alert: TerraceNoReplicaReady
        expr: absent(terrace_ready == 1)
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: No replica is ready, so no map can be made.

      - alert: TerraceReplicaDown
        expr: up{job="terraced"} == 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} does not answer scrapes."

      # A replica that leaves DNS has no `up` series to be 0. Both deployments keep at least 3, and
      # above that the autoscaler removes replicas on purpose.
      - alert: TerraceReplicasMissing
        expr: >
          (count(up{job="terraced"}) or vector(0))
          < clamp_max(max_over_time(count(up{job="terraced"})[1d:1m]), 3)
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "Replicas have disappeared, which leaves {{ $value }}."

      # One that comes back at once misses too few scrapes for the two above.
      - alert: TerraceReplicaRestarting
        expr: resets(terrace_cpu_seconds_total[30m]) > 1
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} keeps restarting."

      - alert: TerraceInternalErrors
        expr: sum by (instance) (increase(terrace_calls_total{status=~"INTERNAL|UNKNOWN|DATA_LOSS"}[5m])) > 0
        labels: { severity: critical }
        annotations:
          summary: "Calls to {{ $labels.instance }} fail inside the server. Its log has the seeds."

      - alert: TerraceOverloaded
        expr: >
          sum(rate(terrace_limited_calls_total{limit=~"streams|backlog|memory"}[5m]))
          / sum(rate(terrace_calls_total[5m])) > 0.05
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Over 5% of calls are refused for lack of capacity. Add replicas.

      - alert: TerraceSlowFirstChunk
        expr: >
          histogram_quantile(0.99,
            sum by (le) (rate(terrace_first_chunk_seconds_bucket{method="GenerateMap"}[5m]))) > 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: One map in a hundred waits over a second for its first chunk.

      - alert: TerraceStreamMemoryHigh
        expr: terrace_stream_bytes / terrace_stream_limit_bytes > 0.7
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} is close to refusing large maps. Raise --stream-mb."

      - alert: TerraceReadersStalling
        expr: sum(rate(terrace_limited_calls_total{limit="stall"}[5m])) > 0.1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Callers keep being cut off for not reading. The log names them.
