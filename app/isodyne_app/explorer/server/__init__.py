"""The server, and what a page asks of it and of the browser."""
