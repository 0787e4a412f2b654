"""Reads spreadsheets as people keep them."""
