"""Speed and memory, side by side with the alternatives. Run with `make bench`."""
