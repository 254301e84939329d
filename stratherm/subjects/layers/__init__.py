"""`[[layer]]`: any stack of layers, for its temperatures alone."""
