"""What one log shows by itself, and what the committee is shown."""
