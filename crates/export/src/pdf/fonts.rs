//! The fonts of a document, which hold each glyph once for all pages.
//!
//! A new glyph goes into the open font of its grid, which is written when it is full. Glyphs are remembered in two
//! generations, so memory is bounded, and only a glyph that has long been unused is stored again.

use std::collections::BTreeMap;
use std::io;

use inkcurve_core::drawing::GridPoint;
use inkcurve_core::pdf::{Dict, Id, Objects, Value};
use rustc_hash::FxHashMap;

use super::cff;
use super::letter::{Form, Glyph, Letter};

/// Glyphs in a font, which then has about 300 kB. A viewer loads all of it to show one.
const GLYPHS_PER_FONT: usize = 4000;
/// Bytes in a generation: about 12,000 glyphs, or four pages on which no letter recurs.
const GENERATION: usize = 2 << 20;
/// Bytes that remembering a glyph takes beside its outline.
const BYTES_PER_ENTRY: usize = 100;
const UNITS_PER_EM: i32 = 1000;

/// A font, and the CID in it.
type Code = (Id, u16);

#[derive(Debug, Default)]
pub(super) struct Fonts {
    /// By the steps of their grids. In one font, the box around the finest glyphs would be huge for the coarsest.
    open: BTreeMap<i32, Font>,
    recent: FxHashMap<Vec<u8>, Code>,
    recent_bytes: usize,
    older: FxHashMap<Vec<u8>, Code>,
}

#[derive(Debug)]
struct Font {
    id: Id,
    charstrings: Vec<Vec<u8>>,
    bounds: [i32; 4],
}

impl Fonts {
    /// The operations that show the letters, in hundredths of a pixel with y down, and the fonts that they name.
    pub fn show(&mut self, letters: Vec<Letter>, file: &mut dyn Objects) -> io::Result<(Vec<u8>, Dict)> {
        let mut runs: BTreeMap<(Id, i32), Vec<(u16, GridPoint)>> = BTreeMap::new();
        for Letter { exact, rounded } in letters {
            let is_known = [&self.recent, &self.older].iter().any(|codes| codes.contains_key(&exact.glyph.charstring));
            let Form { glyph, step, origin } = rounded.filter(|_| !is_known).unwrap_or(exact);
            let (font, cid) = self.code(glyph, step, file)?;
            runs.entry((font, step)).or_default().push((cid, origin));
        }
        let (mut text, mut fonts) = (b"BT\n".to_vec(), Dict::default());
        for ((font, step), glyphs) in runs {
            fonts.set(format!("F{font}"), Value::Ref(font));
            text.extend(format!("/F{font} {} Tf 1 0 0 -1 0 0 Tm\n", step * UNITS_PER_EM).bytes());
            let mut pen = [0, 0];
            for (cid, [x, y]) in glyphs {
                text.extend(format!("{} {} Td", x - pen[0], pen[1] - y).bytes());
                Value::string(&cid.to_be_bytes()).append_to(&mut text);
                text.extend(b"Tj ");
                pen = [x, y];
            }
        }
        text.extend(b"ET\n");
        Ok((text, fonts))
    }

    fn code(&mut self, Glyph { charstring, bounds }: Glyph, step: i32, file: &mut dyn Objects) -> io::Result<Code> {
        if let Some(&code) = self.recent.get(&charstring) {
            return Ok(code);
        }
        let code = self.older.get(&charstring).copied().unwrap_or_else(|| {
            let font =
                self.open.entry(step).or_insert_with(|| Font { id: file.reserve(), charstrings: Vec::new(), bounds });
            font.charstrings.push(charstring.clone());
            font.bounds = std::array::from_fn(|side| [i32::min, i32::max][side / 2](font.bounds[side], bounds[side]));
            (font.id, font.charstrings.len() as u16)
        });
        self.recent_bytes += charstring.len() + BYTES_PER_ENTRY;
        self.recent.insert(charstring, code);
        if self.recent_bytes > GENERATION {
            (self.older, self.recent_bytes) = (std::mem::take(&mut self.recent), 0);
        }
        if self.open.get(&step).is_some_and(|font| font.charstrings.len() == GLYPHS_PER_FONT) {
            self.open.remove(&step).map_or(Ok(()), |font| font.write(file))?;
        }
        Ok(code)
    }

    pub fn finish(self, file: &mut dyn Objects) -> io::Result<()> {
        self.open.into_values().try_for_each(|font| font.write(file))
    }
}

impl Font {
    fn write(self, file: &mut dyn Objects) -> io::Result<()> {
        let Self { id, charstrings, bounds } = self;
        // Programs that join PDFs take fonts of one name for one font.
        let name = format!("inkcurve-{:016x}", fingerprint(&charstrings));
        let program = cff::font(&name, bounds, &charstrings);
        let name = Value::name(name.as_bytes());
        let descriptor = Dict::from([
            ("Type", "/FontDescriptor".into()),
            ("FontName", name.clone()),
            ("FontFile3", file.add_stream([("Subtype", "/CIDFontType0C".into())].into(), &program)?),
            ("FontBBox", Value::Array(bounds.map(Value::of).into())),
            ("Ascent", Value::of(bounds[3])),
            ("CapHeight", Value::of(bounds[3])),
            ("Descent", Value::of(bounds[1])),
            ("ItalicAngle", "0".into()),
            ("StemV", "0".into()),
            // Symbolic.
            ("Flags", "4".into()),
        ]);
        let descendant = Dict::from([
            ("Type", "/Font".into()),
            ("Subtype", "/CIDFontType0".into()),
            ("BaseFont", name.clone()),
            ("CIDSystemInfo", "<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>".into()),
            ("FontDescriptor", file.add(&descriptor.into())?),
            ("DW", "0".into()),
        ]);
        let font = Dict::from([
            ("Type", "/Font".into()),
            ("Subtype", "/Type0".into()),
            ("BaseFont", name),
            ("Encoding", "/Identity-H".into()),
            ("ToUnicode", file.add_stream(Dict::default(), all_spaces(charstrings.len()).as_bytes())?),
            ("DescendantFonts", Value::Array(vec![file.add(&descendant.into())?])),
        ]);
        file.put(id, &font.into())
    }
}

/// A character map that reads each glyph as a space, for an extractor that gets to see them.
fn all_spaces(glyphs: usize) -> String {
    let spaces = "<0020>".repeat(256);
    let ranges: Vec<_> = (0..=glyphs >> 8).map(|high| format!("<{high:02X}00><{high:02X}FF>[{spaces}]\n")).collect();
    format!(
        "/CIDInit/ProcSet findresource begin 12 dict begin begincmap\n/CMapName/Spaces def/CMapType 2 def\n\
         1 begincodespacerange\n<0000><FFFF>\nendcodespacerange\n{} beginbfrange\n{}endbfrange\n\
         endcmap CMapName currentdict/CMap defineresource pop end end\n",
        ranges.len(),
        ranges.concat()
    )
}

/// FNV-1a, which is the same on every platform.
fn fingerprint(charstrings: &[Vec<u8>]) -> u64 {
    let mix = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    charstrings.iter().flatten().fold(0xcbf2_9ce4_8422_2325, mix)
}
