//! Paints a page's letters, so that they are ink and no text.
//!
//! Glyphs are the shortest form that PDF has for outlines, but extractors would read them, and viewers snap them to
//! whole pixels. So all of a page's are shown inside one glyph of a Type 3 font, which reads as a space, and in the
//! mode that fills and strokes, which most viewers paint as paths. The stroke never leaves the first gap of its dashes.

use std::io;

use inkcurve_core::pdf::{Dict, Objects, Value};
use serde::{Deserialize, Serialize};

use super::fonts::Fonts;
use super::letter::Letter;

/// Hundredths of a pixel. The gap is longer than a letter's outline.
const FILL_AND_NO_STROKE: &str = "2 Tr 1 w 0 J 1 j[1 9000000]2 d\n";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Lettering {
    pub letters: Vec<Letter>,
    /// The operation that sets their space: hundredths of a pixel, with y down.
    pub transform: String,
    /// The operation that sets their colour.
    pub colour: String,
}

impl Lettering {
    /// Writes the Type 3 font, has it named among the page's resources, and gives the operations that paint with it.
    pub fn write(
        self,
        fonts: &mut Fonts,
        file: &mut dyn Objects,
        name: impl FnOnce(Value) -> String,
    ) -> io::Result<String> {
        let reach = |side: usize, pick: fn(i32, i32) -> i32| {
            let margin = [-1, 1][side / 2] * super::letter::LONGEST_REACH;
            Value::of(self.letters.iter().map(|letter| letter.exact.origin[side % 2] + margin).fold(0, pick))
        };
        let bounds = vec![reach(0, i32::min), reach(1, i32::min), reach(2, i32::max), reach(3, i32::max)];
        let (text, used) = fonts.show(self.letters, file)?;
        let state = format!("0 0 d0\n{}{}{FILL_AND_NO_STROKE}", self.colour, self.colour.to_uppercase());
        let procedure = file.add_stream(Dict::default(), &[state.as_bytes(), &text].concat())?;
        let font = Dict::from([
            ("Type", "/Font".into()),
            ("Subtype", "/Type3".into()),
            ("FontBBox", Value::Array(bounds)),
            ("FontMatrix", "[1 0 0 1 0 0]".into()),
            ("FirstChar", "32".into()),
            ("LastChar", "32".into()),
            ("Widths", "[0]".into()),
            ("Encoding", "<</Differences[32/space]>>".into()),
            ("CharProcs", Dict::from([("space", procedure)]).into()),
            ("Resources", Dict::from([("Font", used.into())]).into()),
        ]);
        Ok(format!("/Artifact BMC q\n{}BT/{} 1 Tf( )Tj ET Q EMC\n", self.transform, name(file.add(&font.into())?)))
    }
}
