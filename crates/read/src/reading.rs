//! Whether a file's samples are tones or labels.

use inkcurve_core::ReadError;
use inkcurve_core::read_error::Result;

/// What a file's samples are taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Tones,
    Labels,
}

impl Reading {
    /// Fails for labels, as the named coding need not keep them.
    pub fn refuse_labels(self, coding: &str) -> Result<()> {
        match self {
            Self::Tones => Ok(()),
            Self::Labels => Err(ReadError::NoLabels(format!(
                "{coding} is for photographs and scans, and need not keep pixel values; save masks as PNG or TIFF"
            ))),
        }
    }
}
