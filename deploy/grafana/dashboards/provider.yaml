apiVersion: 1
providers:
  - name: plant-twin
    type: file
    options:
      path: /etc/grafana/provisioning/dashboards
