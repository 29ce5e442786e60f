"""What the manager is told: the matters that need a person, the nightly digest, and the results at the deadline."""
