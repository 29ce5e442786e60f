"""The year's table and the awards, from the summary of each edition."""
