"""From bytes or objects to rows, a module for each format."""
