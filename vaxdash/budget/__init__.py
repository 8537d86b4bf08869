"""What a department can do with its money and staff."""
