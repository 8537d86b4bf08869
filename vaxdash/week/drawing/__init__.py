"""A chart is described once, and drawn for the screen, for PowerPoint and for print."""
