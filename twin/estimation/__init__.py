"""From checked samples to expected values, performance and the crystallization margin."""
