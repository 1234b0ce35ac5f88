"""The equipment of an ammonia-water chiller. Each vessel sets the pressure at its inlets."""
