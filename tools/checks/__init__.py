"""Checks of what the project delivers: the site, the wheel and the Binder session."""
