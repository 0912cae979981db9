"""Frames: what each panel shows of a scene, as plain arrays and strings."""
