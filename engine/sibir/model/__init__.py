"""The tables a planner edits, their one schema, and what they mean."""
