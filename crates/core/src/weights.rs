//! Numbers that a tuner fits, and rewrites in the source.

/// Declares `Weights`, with a field for each line of the form `name = value;`.
#[doc(hidden)]
#[macro_export]
macro_rules! weights {
    ($number:ty; $($(#[$doc:meta])* $name:ident = $value:expr;)*) => {
        #[derive(Clone, Copy, Debug)]
        pub struct Weights {
            $($(#[$doc])* pub $name: $number,)*
        }

        impl Weights {
            pub const FITTED: Self = Self { $($name: $value,)* };

            /// Each weight with its name.
            #[allow(dead_code, reason = "only the tuner calls it")]
            pub fn named(&mut self) -> Vec<(&'static str, &mut $number)> {
                vec![$((stringify!($name), &mut self.$name),)*]
            }
        }
    };
}
