"""The open project: its edits, its schedule, its file. No widgets."""
