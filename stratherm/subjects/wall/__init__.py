"""`[wall]`: a whole sheet-pile wall, as a fibre beam on floors and soil springs."""
