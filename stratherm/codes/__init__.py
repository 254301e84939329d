"""The clauses of the Eurocodes, one function each. Any number may be an array of cases."""
