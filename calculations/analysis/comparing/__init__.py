"""What a change of drafting does to values: a proof that it does nothing, or a case in which it does."""
