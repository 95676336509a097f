"""Pure formulas on floats and arrays, in SI units unless a name says otherwise."""
