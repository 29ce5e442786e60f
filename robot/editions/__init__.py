"""What follows from an edition's logs and decisions: statuses, owners, scoring runs and their differences."""
