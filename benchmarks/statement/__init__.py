"""A whole settlement statement for a made-up market, checked by `semcompliance check` and by hand-written SQL."""
