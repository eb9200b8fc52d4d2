"""What-if studies: one model solved for many values of its params, on this computer or on a cluster."""
