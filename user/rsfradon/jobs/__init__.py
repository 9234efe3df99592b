"""A job joins settings, side inputs and a method. It knows datasets, but no streams."""
