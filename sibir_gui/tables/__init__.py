"""Tables: thin Qt models over the columns of a project."""
