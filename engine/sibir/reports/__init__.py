"""Figures turned into words and chart scenes. A scene is painted elsewhere, so one layout serves every device."""
