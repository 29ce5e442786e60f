"""The tick, and the daemon that repeats it."""
