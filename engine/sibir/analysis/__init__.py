"""A project and its schedule, turned into the figures that views and reports show."""
