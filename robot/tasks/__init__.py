"""What waits for the committee. The digest, the console and `status` all show these tasks."""
