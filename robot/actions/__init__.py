"""Everything that a person can do. Each action is one function that checks, changes, scores and commits."""
