"""Co-simulation over recorded weather."""
