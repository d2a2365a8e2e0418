"""The self-checks of the exercises, with one file for each lesson."""
