"""`[member]`: a bare or protected beam, column or tie, by EN 1993-1-2."""
