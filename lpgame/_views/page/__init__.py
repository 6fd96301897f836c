"""The interactive page: one HTML file that holds a solution's data, the scripts and the styles."""
