"""Reading TOML files, and the tables that subjects share."""
