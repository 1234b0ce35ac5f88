"""From a data file's bytes to its tags' values: rows, then a grid under its headings, then a series for each tag."""
