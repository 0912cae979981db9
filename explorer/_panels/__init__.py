"""Panels: Bokeh figures that draw frames, written once for the widget and for every export."""
