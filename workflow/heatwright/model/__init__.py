"""From a study and a timeline to a linear model."""
