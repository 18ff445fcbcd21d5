"""Figures: functions from tidy data frames to a matplotlib figure."""
