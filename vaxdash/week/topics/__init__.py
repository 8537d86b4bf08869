"""What a council asks, answered in its own words. The page and the briefings only lay these out."""
