"""From a model to audited result tables."""
