"""What the readers of all forms share: digits, comments, lists, and the marks that spreadsheets leave."""
