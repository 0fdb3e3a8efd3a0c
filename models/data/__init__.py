"""Case-count tables, read as people really save them."""
