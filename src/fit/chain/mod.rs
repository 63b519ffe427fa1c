//! The tracer's extension of the iterative Bézier method to chains of segments.
