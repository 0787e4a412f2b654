"""Items into bins, strips and schedules."""
