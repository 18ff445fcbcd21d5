"""Questions that are answered by solving a study more than once."""
