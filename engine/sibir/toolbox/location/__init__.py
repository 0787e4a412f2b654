"""Which sites to open, or which types of equipment to keep. The two are one problem."""
