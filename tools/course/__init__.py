"""Release and grade the problem sets: ``python -m tools.course --help``."""
