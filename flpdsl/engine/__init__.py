"""Compiled placement, routing and simulation, on arrays made from the IR."""
