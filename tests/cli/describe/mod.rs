//! `inkcurve describe` and `inkcurve match`.

mod character_commands;
mod commands;
mod previews;
