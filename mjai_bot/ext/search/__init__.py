"""The hand set, the inputs of the MDPs, the retrograde sweep and folding."""
