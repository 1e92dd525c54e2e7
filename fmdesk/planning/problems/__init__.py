"""Everything that is wrong with a plan, in plain words. `finder` gathers what the other modules find."""
