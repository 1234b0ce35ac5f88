"""The simulated plant. It differs from the twin on purpose, and the twin sees it only through OPC UA."""


def scan_period(speed: float) -> float:
    """Plant seconds between scans: about ten scans in a real second, as a divisor of a minute."""
    return float(next((seconds for seconds in (1, 2, 5, 10, 20, 30) if seconds >= speed / 10), 60))
