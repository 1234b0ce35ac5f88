"""Co-simulation over recorded weather or history: scenarios, sweeps and their totals."""
