"""Demand laws, performance measures and errors: the layer that every other one builds on."""
