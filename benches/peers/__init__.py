"""Other advection codes, run through their public interfaces on fixed cases, all in f64."""
