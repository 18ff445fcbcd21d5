"""A search of its own for large models that have both a schedule and purchases with fixed costs."""
