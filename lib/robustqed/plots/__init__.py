"""Figures in one style, and explorers for a live notebook."""

from ._explorer import Explorer, Slider
from .style import COLOURS, LINES, styled, use_style

__all__ = [
    "COLOURS",
    "LINES",
    "Explorer",
    "Slider",
    "styled",
    "use_style",
]
