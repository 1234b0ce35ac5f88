"""Fits a model to measurements or to a data sheet."""
