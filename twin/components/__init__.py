"""One piece of equipment per file: equations only, no solver and no I/O."""
