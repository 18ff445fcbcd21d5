"""Searches, refines, tabulates and audits a network of heat exchangers."""
