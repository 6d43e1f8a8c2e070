"""Files of rules, as people really save them."""
