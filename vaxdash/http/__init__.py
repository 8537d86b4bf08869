"""What stands between the network and the pages: sign-in, headers, logs and the HTTP API."""
