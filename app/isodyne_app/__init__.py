"""Isodyne's command line and explorer. Nothing here is public but the `isodyne` command."""
