//! How the stages reach into a public type whose fields its users may not touch.

/// The `inkcurve` crate does not export this trait, so none of these methods is a part of its API.
#[doc(hidden)]
pub trait Parts {
    type Parts;

    fn from_parts(parts: Self::Parts) -> Self;
    fn into_parts(self) -> Self::Parts;
    fn parts(&self) -> &Self::Parts;
    fn parts_mut(&mut self) -> &mut Self::Parts;
}

/// Implements [`Parts`] for a struct of one unnamed field.
macro_rules! parts {
    ($whole:ty, $parts:ty) => {
        impl $crate::parts::Parts for $whole {
            type Parts = $parts;

            #[inline(always)]
            fn from_parts(parts: $parts) -> Self {
                Self(parts)
            }

            #[inline(always)]
            fn into_parts(self) -> $parts {
                self.0
            }

            #[inline(always)]
            fn parts(&self) -> &$parts {
                &self.0
            }

            #[inline(always)]
            fn parts_mut(&mut self) -> &mut $parts {
                &mut self.0
            }
        }
    };
}
pub(crate) use parts;
