"""Find the factory layout that finishes production soonest."""
