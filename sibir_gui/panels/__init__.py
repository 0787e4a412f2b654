"""Forms and side panels."""
