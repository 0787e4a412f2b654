"""Sample projects, installed as `sibir_samples`."""
