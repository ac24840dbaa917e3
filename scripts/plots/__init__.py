"""The code that draws ghostcell's pictures.

The program carries this folder inside itself and starts one of its modules, through launch.py. The
Python package holds it as ghostcell.plots.
"""
