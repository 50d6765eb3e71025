"""Exact methods for the stationary backlog, and simulation."""
