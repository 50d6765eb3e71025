"""The paper's published tables, and the quantities that its proofs work with."""

from .tables import Cell, Systems, compare, computed, published, systems

__all__ = ["Cell", "Systems", "compare", "computed", "published", "systems"]
