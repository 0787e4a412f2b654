"""The long search: it breeds orders of jobs, and decodes each into a schedule."""
