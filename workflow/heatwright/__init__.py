"""Design and operate a factory's heat and power supply for least cost and CO2."""
