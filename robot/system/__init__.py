"""What the robot needs of its machine: folders, a sandbox, back-off, and its errors."""
