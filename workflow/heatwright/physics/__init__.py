"""Pure functions on numbers and arrays, with no knowledge of studies or models."""
