"""FMU export, its C runtime, the co-simulation master and its back ends, and SSP."""
