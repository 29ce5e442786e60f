"""Which logs stand, and in which category each is entered."""
