"""What-if runs: a set as it is or was, beside the same set with some values changed."""
