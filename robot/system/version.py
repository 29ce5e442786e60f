"""The version of logrobot. Each scoring run records it."""

VERSION = "1.2.0"
