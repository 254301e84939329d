"""A Warren truss of square tubes: its check, cold and in fire, its cost, and the cheapest design."""
