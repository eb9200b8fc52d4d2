"""The compiled inner loop of the memetic search."""
