"""Speed and memory measurements, and the studies behind the findings page."""
