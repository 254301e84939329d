"""`[[region]]`: any cross-section, drawn as polygons."""
