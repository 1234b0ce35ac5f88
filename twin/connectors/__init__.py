"""Where data come from: OPC UA and weather files."""
