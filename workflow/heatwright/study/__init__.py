"""From YAML to a validated, immutable study in canonical units."""
