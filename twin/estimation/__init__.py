"""From samples to the margin, health and losses, each with its sigma, and to what is wrong with the sensors."""
