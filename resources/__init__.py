"""Standard shapes and icons, installed as `sibir_resources`."""
