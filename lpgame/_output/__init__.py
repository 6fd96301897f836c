"""Pictures, tables and placements for people to look at and act on."""
