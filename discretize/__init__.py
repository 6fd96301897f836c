"""The geometry of the game: networks, strategies, grids and connected sets. Import it through `lpgame`."""
