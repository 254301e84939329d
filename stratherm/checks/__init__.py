"""Design checks: from steel temperatures to a verdict, and what would change it."""
