"""A user's own region, from first entry to saved revision. `pages/city` puts it on the screen."""
