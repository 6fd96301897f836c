"""The best attack on one trap, as a circuit of fronts."""
