//! One writer per format.
