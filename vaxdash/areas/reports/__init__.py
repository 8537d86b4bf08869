"""What is said of a ranking: its sentences, tables and evidence."""
