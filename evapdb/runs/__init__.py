"""From a request to stored results: select, gather and check the inputs, compute, and write."""
