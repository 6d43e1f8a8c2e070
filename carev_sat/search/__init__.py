"""Work over many rules: designing them and counting them."""
