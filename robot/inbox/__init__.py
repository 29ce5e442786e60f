"""The door for mail. It stores each mail, finds out what it is, and calls the intake or an action."""
