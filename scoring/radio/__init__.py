"""Calls, bands, locators and countries."""
