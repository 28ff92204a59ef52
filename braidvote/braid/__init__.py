"""The braid arrangement and its hyperplanes, faces and chambers. Nothing here knows of voting."""
