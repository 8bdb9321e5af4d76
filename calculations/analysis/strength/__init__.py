"""How good a suite is: what it reaches, what it would miss, and the cases that would close the gaps."""
