"""What the solver knows and the paper does not. `python -m benchmarks.findings` writes the page."""
