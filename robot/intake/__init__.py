"""Files, a sender and a time in, statuses out. `policy.py` holds every rule."""
