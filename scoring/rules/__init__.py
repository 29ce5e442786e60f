"""The rules file: its keys, how it is loaded, and its calendar."""
