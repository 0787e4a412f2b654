"""Widgets that paint the scenes of `sibir.reports`."""
