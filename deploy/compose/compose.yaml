# Three replicas behind HAProxy, with Prometheus and Grafana. Ports are published on loopback only.
#
#   docker compose -f deploy/compose/compose.yaml up --build
#
# A variable with no value below is passed on if it is exported. One that names a file must give an
# absolute path, at which the file is mounted, and the container's user must be able to read it.

x-hardened: &hardened
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-file: &file
  type: bind
  read_only: true

services:
  terraced:
    <<: *hardened
    build: ../..
    environment:
      TERRACED_LOG_FORMAT: ${TERRACED_LOG_FORMAT:-json}
      TERRACED_DRAIN_DELAY_SECONDS: ${TERRACED_DRAIN_DELAY_SECONDS:-3}
      # Replicas publish no port, so only the other containers reach them.
      TERRACED_TRUSTED_PROXIES: ${TERRACED_TRUSTED_PROXIES:-10.0.0.0/8,172.16.0.0/12,192.168.0.0/16}
      TERRACED_ALLOW_ORIGIN:
      TERRACED_TOKENS:
      TERRACED_TOKEN_RATE:
      TERRACED_LOG_LEVEL:
      TERRACED_WORKERS:
      TERRACED_NETWORK_THREADS:
      TERRACED_CACHE_MB:
      TERRACED_STREAM_MB:
      TERRACED_MAX_CONNECTIONS:
      TERRACED_MAX_STREAMS:
      TERRACED_MAX_BACKLOG:
      TERRACED_MAX_MAP_CHUNKS:
      TERRACED_STALL_SECONDS:
      TERRACED_DRAIN_SECONDS:
    volumes:
      - <<: *file
        source: ${TERRACED_TOKENS:-/dev/null}
        target: ${TERRACED_TOKENS:-/unset/tokens}
    stop_grace_period: 30s
    deploy:
      replicas: 3
      resources:
        limits:
          cpus: "2"
          memory: 2G

  proxy:
    <<: *hardened
    image: haproxy:3.0-alpine
    environment:
      TERRACE_REPLICAS: terraced
      TERRACE_PROXY_WEB: 0.0.0.0:9480
      TERRACE_PROXY_CERT:
      TERRACE_PROXY_CLIENT_CA:
      TERRACE_PROXY_SILENCE:
    volumes:
      - ../haproxy/haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
      - <<: *file
        source: ${TERRACE_PROXY_CERT:-/dev/null}
        target: ${TERRACE_PROXY_CERT:-/unset/cert}
      - <<: *file
        source: ${TERRACE_PROXY_CLIENT_CA:-/dev/null}
        target: ${TERRACE_PROXY_CLIENT_CA:-/unset/client-ca}
    ports: ["127.0.0.1:50051:50051", "127.0.0.1:9480:9480"]
    stop_grace_period: 30s
    depends_on: [terraced]

  prometheus:
    <<: *hardened
    image: prom/prometheus:v2.53.0
    command: [--config.file=/etc/prometheus/prometheus.yaml, --storage.tsdb.path=/prometheus]
    volumes:
      - ../prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    <<: *hardened
    image: grafana/grafana:11.1.0
    # Anyone on this machine may look, and there is no account to guess the password of.
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/terrace/dashboard.json
    volumes:
      - ../grafana/datasources.yaml:/etc/grafana/provisioning/datasources/terrace.yaml:ro
      - ../grafana/dashboards.yaml:/etc/grafana/provisioning/dashboards/terrace.yaml:ro
      - ../grafana/dashboard.json:/etc/terrace/dashboard.json:ro
      - grafana:/var/lib/grafana
    tmpfs: [/tmp]
    ports: ["127.0.0.1:3000:3000"]
    depends_on: [prometheus]

volumes:
  prometheus:
  grafana:
