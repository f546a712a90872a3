"""Files in and out: one format to a module, over `text` and `rows`. `reading` and `writing` choose the format."""
