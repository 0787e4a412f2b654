"""Spreadsheet-like editors. A sheet says what its cells hold; one view draws and edits any sheet."""
