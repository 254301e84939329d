"""`[sheet_pile]`: one storey of wall, by the six steps of ArcelorMittal's brochure on car parks."""
