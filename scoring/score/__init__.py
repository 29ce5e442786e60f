"""Points, multipliers, places and clubs."""
