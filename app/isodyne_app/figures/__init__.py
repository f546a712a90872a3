"""Figures for print and for offline use. Nothing here needs OpenGL or a display."""
