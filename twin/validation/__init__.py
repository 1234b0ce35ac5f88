"""The published cases that ship with the product. Each source is a module with a `SOURCE`."""
