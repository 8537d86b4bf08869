"""The second opinion's page, and its part of the Methods page."""
