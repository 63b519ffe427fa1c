//! From images to records of their shapes.

use std::path::Path;

use anyhow::Result;
use inkcurve::Drawing;
use inkcurve::describe::{Descriptor, Options, Record, spreadsheet_safe, warnings};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::files::is_dash;
use crate::flags::{InkFlags, ReadFlags};
use crate::inputs::{Decoded, Input};
use crate::messages::{self, shown};
use crate::output::Outputs;
use crate::pages::{LONG_LEAD, Place, SHORT_LEAD, Undecoded};
use crate::{pages, subprocess};

/// How images become descriptors.
pub struct Describer<'a> {
    pub read: &'a ReadFlags,
    pub ink: &'a InkFlags,
    pub options: Options,
    pub per_object: bool,
    pub is_gallery: bool,
}

impl<'a> Describer<'a> {
    /// Gives `consume` the records of each page, in order. A page that fails is reported, and the rest go on.
    pub fn visit(
        &self,
        images: &'a [Input],
        mut consume: impl FnMut(&Place<'a>, Vec<Record>) -> Result<()> + Send,
    ) -> Result<()> {
        let tracing = self.ink.options(self.read);
        let job = Job {
            invariance: self.options.invariance.to_string(),
            per_object: self.per_object,
            join_marks: self.options.join_marks,
            is_gallery: self.is_gallery,
        };
        let work = |_: &Place, page: Result<Undecoded>| {
            page?.process(&job, Default::default(), &(), |job, page, _| job.run(page, &tracing))
        };
        let consume = |place: &Place<'a>, result: Result<(Shapes, Vec<String>)>| match result {
            Ok((shapes, warnings)) => {
                warnings.iter().for_each(|warning| messages::warn(place, warning));
                consume(place, records(place, shapes))
            }
            Err(cause) => {
                messages::fail(place, cause);
                Ok(())
            }
        };
        let lead = if self.per_object || tracing.regions { SHORT_LEAD } else { LONG_LEAD };
        pages::visit_undecoded(images, self.read, lead, |_| Ok(()), work, consume)
    }
}

/// What is wanted of each page, beside what the flags for ink say.
#[derive(Serialize, Deserialize)]
struct Job {
    /// The name of the invariance.
    invariance: String,
    per_object: bool,
    join_marks: bool,
    is_gallery: bool,
}

impl Job {
    /// The page's shapes, and its warnings.
    fn run(&self, decoded: Decoded, tracing: &inkcurve::Options) -> Result<(Shapes, Vec<String>)> {
        let options = Options::default().invariance(self.invariance.parse()?).join_marks(self.join_marks);
        let drawing = inkcurve::trace_owned(decoded.page, tracing)?;
        let shapes = if self.per_object {
            objects(&drawing, &options)
        } else if tracing.regions {
            Record::of_regions("", &drawing, &options)?.into_iter().map(Shape::of).collect()
        } else {
            vec![Shape::of(Record::new("", Descriptor::of_drawing(&drawing, &options)?))]
        };
        Ok((shapes, warnings(&drawing, tracing).into_iter().map(|warning| drawing.explain(warning)).collect()))
    }
}

/// Describes one page for a parent process. `flags` is told whether the page is one of a gallery.
pub fn serve(flags: impl Fn(bool) -> (ReadFlags, InkFlags)) -> Result<()> {
    let work = |job: &Job, page: Decoded, _: &dyn Outputs| {
        let (read, ink) = flags(job.is_gallery);
        job.run(page, &ink.options(&read))
    };
    subprocess::serve(|job: &Job| flags(job.is_gallery).0, work)
}

/// The shapes of a page.
pub type Shapes = Vec<Shape>;

#[derive(Serialize, Deserialize)]
pub struct Shape {
    /// The object's index, if the shape is one.
    object: Option<usize>,
    marks: Vec<usize>,
    value: Option<i64>,
    symbol: Option<usize>,
    #[serde(serialize_with = "to_json", deserialize_with = "from_json")]
    descriptor: Descriptor,
}

impl Shape {
    fn of(Record { object, marks, value, symbol, descriptor, .. }: Record) -> Self {
        Self { object, marks, value, symbol, descriptor }
    }
}

fn to_json<S: Serializer>(descriptor: &Descriptor, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&descriptor.to_json())
}

fn from_json<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Descriptor, D::Error> {
    Descriptor::from_json(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
}

/// Every object that encloses any area.
pub fn objects(drawing: &Drawing, options: &Options) -> Shapes {
    Record::of_objects("", drawing, options).into_iter().map(Shape::of).collect()
}

pub fn records(place: &Place, shapes: Shapes) -> Vec<Record> {
    let file = file_name(&place.input.path);
    let record = |Shape { object, marks, value, symbol, descriptor }| {
        let mut record = Record::new(&file, descriptor);
        (record.page, record.object, record.marks) = (place.number.unwrap_or(1), object, marks);
        (record.value, record.symbol) = (value, symbol);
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
