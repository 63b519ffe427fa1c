//! Shape descriptors and matching.
