apiVersion: 1
datasources:
  - name: InfluxDB
    uid: plant-twin-influxdb
    type: influxdb
    access: proxy
    url: http://influxdb:8086
    user: grafana
    isDefault: true
    jsonData:
      dbName: twin
      httpMode: GET
      # No less than sample_period_s, or the empty intervals between samples would look like gaps.
      timeInterval: 10s
    secureJsonData:
      password: $INFLUXDB_READ_PASSWORD
