"""Machines and plants composed of components, and the model files that give their numbers."""
