//! Closed loops of edge samples, nested as objects and holes.
