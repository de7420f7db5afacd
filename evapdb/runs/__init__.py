"""Take a request to stored results."""
