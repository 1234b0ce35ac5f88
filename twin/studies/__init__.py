"""Design studies: which machine, how large, and what it is worth."""
