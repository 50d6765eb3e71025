"""From a planner's own counts to a capacity plan."""
