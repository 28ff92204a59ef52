"""The pictures behind `braidvote.plot`. Only `cast` and `rules` can be imported without matplotlib.

What a picture shows is decided in exact arithmetic. Floats only place it on the sheet.
"""
