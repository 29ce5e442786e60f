"""Words, templates and text tables."""
