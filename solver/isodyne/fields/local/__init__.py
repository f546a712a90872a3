"""The local parts of a field: buried sources and terrain, and the fast sums that evaluate them."""
