"""Opening other programs' files: a trial reading, the dialog that corrects it, and the memory of corrections."""
