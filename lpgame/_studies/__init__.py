"""Studies made of many solves: ladders of grids, and sweeps over networks."""
