"""Pages as filled shapes and placed words, and the files that they are written to."""
