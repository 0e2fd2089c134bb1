"""Runs emitted code in each language."""
