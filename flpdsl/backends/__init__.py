"""The search methods, behind one protocol, and the loop that drives them."""
