"""From stock as a planner states it to the levels that the engine orders up to."""
