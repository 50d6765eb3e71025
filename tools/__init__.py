"""Scripts that build and check the project. Run each as ``python -m tools.NAME``."""
