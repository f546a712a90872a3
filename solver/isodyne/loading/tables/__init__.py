"""From a table as it is written to columns that each have a meaning."""
