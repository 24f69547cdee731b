# For `promtool test rules`. Each alert is seen both quiet and firing. Samples are a minute apart.
rule_files: [../../deploy/prometheus/alerts.yaml]

evaluation_interval: 1m
tests:
  - name: one replica fails, and then the other stops being ready
    interval: 1m
    input_series:
      - { series: 'up{job="terraced",instance="a"}', values: 1x4 0x15 }
      - { series: 'terrace_ready{instance="a"}', values: 1x4 stale }
      - { series: 'terrace_ready{instance="b"}', values: 1x9 0x10 }
    alert_rule_test:
      - { alertname: TerraceReplicaDown, eval_time: 6m }
      - { alertname: TerraceNoReplicaReady, eval_time: 9m }
      - alertname: TerraceReplicaDown
        eval_time: 8m
        exp_alerts:
          - exp_labels: { severity: warning, job: terraced, instance: a }
            exp_annotations: { summary: a does not answer scrapes. }
      - alertname: TerraceNoReplicaReady
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "No replica is ready, so no map can be made." }

  - name: five replicas are scaled down to three, one is replaced, and one crashes and leaves DNS
    interval: 1m
    input_series:
      - { series: 'up{job="terraced",instance="a"}', values: 1x4 stale }
      - { series: 'up{job="terraced",instance="b"}', values: 1x4 stale }
      - { series: 'up{job="terraced",instance="c"}', values: 1x9 stale }
      - { series: 'up{job="terraced",instance="d"}', values: _x11 1x80 }
      - { series: 'up{job="terraced",instance="e"}', values: 1x19 0 stale }
      - { series: 'up{job="terraced",instance="f"}', values: 1x90 }
    alert_rule_test:
      - { alertname: TerraceReplicasMissing, eval_time: 9m }
      - { alertname: TerraceReplicasMissing, eval_time: 12m }
      - alertname: TerraceReplicasMissing
        eval_time: 24m
        exp_alerts: &missing
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "Replicas have disappeared, which leaves 2." }
      - { alertname: TerraceReplicasMissing, eval_time: 90m, exp_alerts: *missing }

  - name: a lone server restarts once, and then again
    interval: 1m
    input_series:
      - { series: 'up{job="terraced",instance="a"}', values: 1x30 }
      - { series: 'terrace_cpu_seconds_total{instance="a"}', values: 0+5x9 0+5x9 0+5x9 }
    alert_rule_test:
      - { alertname: TerraceReplicasMissing, eval_time: 25m }
      - { alertname: TerraceReplicaRestarting, eval_time: 19m }
      - alertname: TerraceReplicaRestarting
        eval_time: 21m
        exp_alerts:
          - exp_labels: { severity: warning, instance: a }
            exp_annotations: { summary: a keeps restarting. }

  - name: the server's faults count, and the callers' do not
    interval: 1m
    input_series:
      - { series: 'terrace_calls_total{instance="a",status="INVALID_ARGUMENT"}', values: 0+50x20 }
      - { series: 'terrace_calls_total{instance="a",status="INTERNAL"}', values: 0x9 1x10 }
    alert_rule_test:
      - { alertname: TerraceInternalErrors, eval_time: 9m }
      - alertname: TerraceInternalErrors
        eval_time: 11m
        exp_alerts:
          - exp_labels: { severity: critical, instance: a }
            exp_annotations: { summary: Calls to a fail inside the server. Its log has the seeds. }

  - name: a full backlog is overload, and a token over its rate is not
    interval: 1m
    input_series:
      - { series: "terrace_calls_total", values: 0+1000x40 }
      - { series: 'terrace_limited_calls_total{limit="rate"}', values: 0+500x40 }
      - { series: 'terrace_limited_calls_total{limit="backlog"}', values: 0+10x19 200+100x20 }
      - { series: 'terrace_limited_calls_total{limit="stall"}', values: 0+1x19 20+20x20 }
    alert_rule_test:
      - { alertname: TerraceOverloaded, eval_time: 19m }
      - { alertname: TerraceReadersStalling, eval_time: 19m }
      - alertname: TerraceOverloaded
        eval_time: 35m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Over 5% of calls are refused for lack of capacity. Add replicas.
      - alertname: TerraceReadersStalling
        eval_time: 35m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Callers keep being cut off for not reading. The log names them.

  - name: first chunks slow down as memory fills
    interval: 1m
    input_series:
      - series: 'terrace_first_chunk_seconds_bucket{method="GenerateMap",le="1"}'
        values: 0+100x19 2000+90x20
      - series: 'terrace_first_chunk_seconds_bucket{method="GenerateMap",le="2.5"}'
        values: 0+100x40
      - series: 'terrace_first_chunk_seconds_bucket{method="GenerateMap",le="+Inf"}'
        values: 0+100x40
      - { series: 'terrace_stream_bytes{instance="a"}', values: 50x19 75x20 }
      - { series: 'terrace_stream_limit_bytes{instance="a"}', values: 100x40 }
    alert_rule_test:
      - { alertname: TerraceSlowFirstChunk, eval_time: 19m }
      - { alertname: TerraceStreamMemoryHigh, eval_time: 19m }
      - alertname: TerraceSlowFirstChunk
        eval_time: 35m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: One map in a hundred waits over a second for its first chunk.
      - alertname: TerraceStreamMemoryHigh
        eval_time: 35m
        exp_alerts:
          - exp_labels: { severity: warning, instance: a }
            exp_annotations: { summary: a is close to refusing large maps. Raise --stream-mb. }
