"""Finds schedules and bounds. Inside this package time is counted in steps of the project's grid."""
