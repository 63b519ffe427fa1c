//! From images to records of their shapes.

use std::path::Path;

use anyhow::Result;
use inkcurve::describe::{Descriptor, Error, Invariance, Options, Record, spreadsheet_safe};
use inkcurve::{Drawing, Warning};
use rayon::prelude::*;

use crate::flags::{InkFlags, ReadFlags};
use crate::inputs::{Input, is_dash};
use crate::messages::{self, shown};
use crate::pages::{self, LONG_LEAD, Place, Undecoded};

/// Pages that a thread may run ahead when each has a descriptor for every letter.
const SHORT_LEAD: usize = 2;

/// How images become descriptors.
pub struct Describer<'a> {
    pub read: &'a ReadFlags,
    pub ink: &'a InkFlags,
    pub invariance: Invariance,
    pub per_object: bool,
}

impl<'a> Describer<'a> {
    /// Gives `consume` the records of each page, in order. A page that fails is reported, and the rest go on.
    pub fn visit(
        &self,
        images: &'a [Input],
        mut consume: impl FnMut(&Place<'a>, Vec<Record>) -> Result<()> + Send,
    ) -> Result<()> {
        let (tracing, options) = (self.ink.options(), Options::default().invariance(self.invariance));
        let work = |_: &Place, page: Undecoded| {
            let drawing = inkcurve::trace_owned(page.decode()?, &tracing)?;
            let shapes = match self.per_object {
                true => objects(&drawing, &options),
                false => vec![(None, Descriptor::of_drawing(&drawing, &options)?)],
            };
            Ok((shapes, drawing.warnings().to_vec()))
        };
        let consume = |place: &Place<'a>, result: Result<(Shapes, Vec<Warning>)>| match result {
            Ok((shapes, warnings)) => {
                warnings.iter().for_each(|warning| messages::warn(place, warning));
                consume(place, records(place, shapes))
            }
            Err(cause) => {
                messages::fail(place, cause);
                Ok(())
            }
        };
        let lead = if self.per_object { SHORT_LEAD } else { LONG_LEAD };
        pages::visit_undecoded(images, self.read, lead, |_| Ok(()), work, consume)
    }
}

/// The shapes of a page, each with its object's index if it is one.
pub type Shapes = Vec<(Option<usize>, Descriptor)>;

/// Every object that encloses any area.
pub fn objects(drawing: &Drawing, options: &Options) -> Shapes {
    let describe = |index| Ok::<_, Error>((Some(index), Descriptor::of_object(drawing, index, options)?));
    (0..drawing.objects().len()).into_par_iter().flat_map_iter(describe).collect()
}

pub fn records(place: &Place, shapes: Shapes) -> Vec<Record> {
    let file = file_name(&place.input.path);
    let record = |(object, descriptor)| {
        let mut record = Record::new(&file, descriptor);
        (record.page, record.object) = (place.number.unwrap_or(1), object);
        record
    };
    shapes.into_iter().map(record).collect()
}

/// A path as tables give it.
pub fn file_name(path: &Path) -> String {
    if is_dash(path) { "stdin".to_owned() } else { spreadsheet_safe(&text(path)).into_owned() }
}

/// The name of an image's folder, even if its path does not spell that out.
pub fn label(path: &Path) -> String {
    let folder = crate::files::folder_of(path);
    let resolved = || crate::files::resolve(folder).file_name().map(ToOwned::to_owned);
    let name = folder.file_name().map(ToOwned::to_owned).or_else(resolved).filter(|_| !is_dash(path));
    text(name.unwrap_or_default().as_ref())
}

/// Bytes that are not UTF-8 are escaped, so that different names stay different.
fn text(path: &Path) -> String {
    path.to_str().map_or_else(|| shown(path).to_string(), str::to_owned)
}
