"""What the formats and the cleaning share: the draft, the options, the limits, and names and numbers."""
