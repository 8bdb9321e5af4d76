"""What the formula trees show: faults in drafting, what a change does, why a system differs, how strong a suite is."""
