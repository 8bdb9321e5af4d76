"""The Code's algebra as a library: read drafting, evaluate it on testers' files, and give verdicts."""
