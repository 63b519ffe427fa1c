//! Tells ink from paper: from a page's pixels to a bitmap of ink, with the grey levels that place its edge.
//!
//! `pictures` first finds photographs and halftones, `enlargement` recovers the original of a page that was enlarged,
//! and `binarise` then finds the ink. They serve `inkcurve-trace` and change with it, so this crate has no stable API.

#[doc(hidden)]
pub mod binarise;
#[doc(hidden)]
pub mod enlargement;
#[doc(hidden)]
pub mod pictures;
