"""Edits to a project, as changes that can be undone. Nothing here knows of a window."""
