"""Each formula of a check with its numbers, in the units of a calculation by hand: N and mm, kN and m."""
