"""What a case can be about. Each subject has a folder, and a line in `registry.py`."""
