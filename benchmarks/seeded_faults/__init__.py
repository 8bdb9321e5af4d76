"""How often a check names the right origin of a planted fault, and how often a wrong cause."""
