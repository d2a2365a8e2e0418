"""The finite elements, with one type in each file. `base` says what they share."""
