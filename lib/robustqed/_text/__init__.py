"""Tables of text, with which a result shows itself."""
