"""The scheduler of batch processes, on a grid of equal steps (after Kondili, Pantelides and Sargent 1993)."""
