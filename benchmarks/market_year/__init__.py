"""`semcompliance check` on a market year, beside the programs that a tester could write instead."""
