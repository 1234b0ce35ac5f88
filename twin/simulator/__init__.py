"""The simulated plant. It differs from the twin on purpose, and the twin sees it only through OPC UA."""
