"""Reads spreadsheets as people keep them: finds the layout, and turns people's spellings into the tables' values."""
