# The reverse flow reactor, simulated and monitored. docs/operate/deployment.md says how to start it.
x-hardened: &hardened
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

x-rondo: &rondo
  <<: *hardened
  build: ..
  read_only: true
  tmpfs: ["/tmp:exec"] # native libraries are unpacked there

services:
  plant:
    <<: *rondo
    command: [plant, /config, --set=plant.modbus.bind=0.0.0.0]
    volumes: ["../config/rfr:/config:ro"]
    networks: [field] # Modbus has no login, so only the server may reach it
    healthcheck: {disable: true}

  # Off loopback, both ports ask for encryption and a user.
  server:
    <<: *rondo
    command:
      - serve
      - /config
      - --data=/data
      - --set=server.devices.plc.host=plant
      - "--set=server.opcua={bind: 0.0.0.0, hosts: [localhost]}"
      - "--set=server.web={bind: 0.0.0.0, hosts: [localhost, server]}"
    volumes: ["../config/rfr:/config:ro", "data:/data"]
    networks: [default, field]
    ports: ["127.0.0.1:4840:4840", "127.0.0.1:8080:8080"]
    depends_on: [plant] # so that it stops first, while the plant still takes fail-safe values
    stop_grace_period: 30s
    ulimits: {rtprio: 99}

  # Adds the users that are missing, and hands Prometheus the server's certificate without its key.
  setup:
    <<: *rondo
    restart: "no"
    entrypoint: [sh, -ec]
    command:
      - |
        add() { rondo user list --data /data | grep -q " $$1$$" || rondo user add "$$1" "$$2" --data /data <"/run/secrets/$$1"; }
        add operator operator
        add prometheus viewer
        install -m 644 /data/pki/own/certificate.pem /home/rondo/certificate.pem
    volumes: ["data:/data", "certificate:/home/rondo"]
    secrets: [operator, prometheus]
    healthcheck: {disable: true}
    depends_on: {server: {condition: service_healthy}}

  prometheus:
    <<: *hardened
    image: prom/prometheus:v3.5.0
    command: [--config.file=/etc/prometheus/prometheus.yaml, --storage.tsdb.path=/prometheus]
    volumes: ["./prometheus:/etc/prometheus:ro", "certificate:/etc/rondo:ro", "prometheus:/prometheus"]
    secrets: [prometheus]
    ports: ["127.0.0.1:9090:9090"]
    depends_on: {setup: {condition: service_completed_successfully}}

  grafana:
    <<: *hardened
    image: grafana/grafana:12.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD__FILE: /run/secrets/grafana
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/rondo.json
    volumes:
      - ./grafana/datasource.yaml:/etc/grafana/provisioning/datasources/rondo.yaml:ro
      - ./grafana/provider.yaml:/etc/grafana/provisioning/dashboards/rondo.yaml:ro
      - ./grafana/dashboard.json:/etc/grafana/dashboards/rondo.json:ro
      - grafana:/var/lib/grafana
    secrets: [grafana]
    ports: ["127.0.0.1:3000:3000"]
    depends_on: [prometheus]

networks:
  field: {internal: true}

volumes: {data: {}, certificate: {}, prometheus: {}, grafana: {}}

secrets:
  operator: {file: secrets/operator}
  prometheus: {file: secrets/prometheus}
  grafana: {file: secrets/grafana}
