"""The page, Where."""
