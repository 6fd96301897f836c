"""An exact value and its strategies, as tables in fractions."""
