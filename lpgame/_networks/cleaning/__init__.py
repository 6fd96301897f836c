"""From rows to a network: the steps that every format shares."""
