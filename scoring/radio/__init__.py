"""Calls, bands and locators."""
