# The twin, InfluxDB and Grafana. docs/deploy.md has the steps. Settings and passwords come from .env in this folder.
x-hardened: &hardened
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local

services:
  twin:
    <<: *hardened
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    init: true
    read_only: true
    cap_drop: [ALL]
    # FMUs are unpacked here and loaded.
    tmpfs: ["/tmp:exec,mode=1777,size=512m"]
    stop_grace_period: 30s
    environment:
      TWIN_HOST: 0.0.0.0
      TWIN_NAME: ${TWIN_NAME:-localhost}
      TWIN_TLS_CERT: /plant/tls/certificate.pem
      TWIN_TLS_KEY: /plant/tls/private-key.pem
      TWIN_INFLUXDB: /etc/plant-twin/influxdb.toml
      INFLUXDB_WRITE_PASSWORD: ${INFLUXDB_WRITE_PASSWORD:?Set it in .env}
    ports: ["${PUBLISH_ON:-127.0.0.1}:8000:8000"]
    volumes:
      - ./plant:/plant:ro
      - ./influxdb.toml:/etc/plant-twin/influxdb.toml:ro
      - twin-data:/var/lib/plant-twin
      - twin-cache:/var/cache/plant-twin
    networks: [outside, database]

  # The twin does not wait for it: its own store holds the samples until it answers.
  influxdb:
    <<: *hardened
    image: influxdb:1.11
    environment:
      INFLUXDB_DB: twin
      INFLUXDB_REPORTING_DISABLED: "true"
      INFLUXDB_HTTP_AUTH_ENABLED: "true"
      INFLUXDB_ADMIN_USER: admin
      INFLUXDB_ADMIN_PASSWORD: ${INFLUXDB_ADMIN_PASSWORD:?Set it in .env}
      INFLUXDB_WRITE_USER: twin
      INFLUXDB_WRITE_USER_PASSWORD: ${INFLUXDB_WRITE_PASSWORD:?Set it in .env}
      INFLUXDB_READ_USER: grafana
      INFLUXDB_READ_USER_PASSWORD: ${INFLUXDB_READ_PASSWORD:?Set it in .env}
    volumes: ["influxdb:/var/lib/influxdb"]
    networks: [database]

  grafana:
    <<: *hardened
    image: grafana/grafana:11.6.0
    cap_drop: [ALL]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_ADMIN_PASSWORD:?Set it in .env}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/provisioning/dashboards/plant-twin.json
      INFLUXDB_READ_PASSWORD: ${INFLUXDB_READ_PASSWORD:?Set it in .env}
    # It has no TLS here, so it stays on loopback.
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./grafana/datasources:/etc/grafana/provisioning/datasources:ro
      - ./grafana/dashboards:/etc/grafana/provisioning/dashboards:ro
      - grafana:/var/lib/grafana
    networks: [outside, database]

networks:
  outside: {}
  database:
    internal: true

volumes:
  twin-data:
  twin-cache:
  influxdb:
  grafana:
