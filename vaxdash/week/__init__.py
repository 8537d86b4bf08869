"""This week: the outlook, the budget and the map on one page and in one briefing."""
