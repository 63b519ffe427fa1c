//! How large a pixel is.

/// Dots per inch, across and down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    x: f64,
    y: f64,
}

impl Resolution {
    /// None unless both are from 0.01 to 10,000,000, so that every page has a size that can be written.
    pub fn new(x: f64, y: f64) -> Option<Self> {
        [x, y].iter().all(|dpi| (0.01..=1e7).contains(dpi)).then_some(Self { x, y })
    }

    /// Dots per inch across.
    pub fn x(self) -> f64 {
        self.x
    }

    /// Dots per inch down.
    pub fn y(self) -> f64 {
        self.y
    }
}
