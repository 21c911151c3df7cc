"""Weather on the map. It is painted into the image of the ground, off the window's thread."""
