import gc

# Imports and logs make many objects and little garbage. Python's default looks for it after every 700.
gc.set_threshold(50_000)
