"""Jobs that solve a case many times: studies and fits."""
