"""RSF headers and samples, as Madagascar writes them."""
