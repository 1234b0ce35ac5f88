"""Where data come from and go: OPC UA, InfluxDB and data files."""
