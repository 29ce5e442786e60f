"""One club's robot: its configuration, its contests, and the context that every step is given."""
