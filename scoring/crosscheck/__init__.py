"""Sheets in, a verdict on every line out: pairing, clocks, votes and thresholds."""
