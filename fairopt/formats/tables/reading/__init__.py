"""One reader for each kind of table. Each is given a whole layout, and guesses nothing."""
