"""Where in the county: its neighbourhoods, ranked and on a map."""
