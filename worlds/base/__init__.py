"""What every world builds on: its scenario, its model, its engines and its interface."""
