"""The Tools menu and its dialog."""
