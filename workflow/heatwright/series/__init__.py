"""From raw files to clean series, the calendar, typical days and the timeline."""
