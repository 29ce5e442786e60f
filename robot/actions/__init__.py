"""What a person can do: the table of actions, a choice of one, and how it is written as a button or a command."""
