"""The web door: the upload page, the live site and the committee's console."""
