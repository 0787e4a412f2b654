"""Runs a method from the tables to a verified result."""
