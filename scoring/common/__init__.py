"""What every room shares: a log as it was read, its exchange, and a problem as data."""
