//! Loads the gallery and the queries, from images and from saved descriptors.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::File;
use std::io::BufReader;
use std::iter::Peekable;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use inkcurve::describe::{self, Descriptor, Format, Gallery, Invariance, Query, Record, spreadsheet_safe};

use super::thumbnail::Thumbnail;
use crate::describe::{Describer, file_name, label};
use crate::files;
use crate::inputs::{self, Input};
use crate::messages::{shown, usage};

/// Saved descriptors that are held at once, before they shrink into the gallery.
const BATCH: usize = 1024;
/// Saved shapes with a query's file name whose paths are looked up on the disk, to see whether one is the query.
const MAX_SAME_NAME: usize = 256;

/// Which shape of which file.
pub struct Name {
    pub file: String,
    pub page: usize,
    pub object: Option<usize>,
    /// The pixel value of a region.
    pub value: Option<i64>,
}

impl Name {
    fn of(record: &Record) -> Self {
        let &Record { ref file, page, object, value, .. } = record;
        Self { file: spreadsheet_safe(file).into_owned(), page, object, value }
    }

    /// Whether the file's name and the value do not say which shape is meant.
    pub fn is_part(&self) -> bool {
        self.page > 1 || self.object.is_some()
    }

    /// What stays the same however the path is spelt.
    fn short(&self) -> (Option<OsString>, usize, Option<usize>, Option<i64>) {
        (Path::new(&self.file).file_name().map(ToOwned::to_owned), self.page, self.object, self.value)
    }

    pub fn id(&self) -> String {
        self.object.map(inkcurve::export::object_id).unwrap_or_default()
    }
}

type Saved = Peekable<Box<dyn Iterator<Item = Result<Record, describe::Error>>>>;

/// The files that some names stand for.
pub struct Sources {
    saved: Vec<(PathBuf, Saved)>,
    images: Vec<Input>,
}

impl Sources {
    pub fn find(names: &[PathBuf]) -> Result<Self> {
        let (mut saved, mut images) = (Vec::new(), Vec::new());
        for name in names {
            match Format::from_path(name).filter(|_| !name.is_dir()) {
                Some(Format::Csv | Format::Npy) => {
                    let remedy = "save them with `inkcurve describe -o FILE.jsonl`";
                    return Err(usage(format_args!("{} has no control points to match by; {remedy}", shown(name))));
                }
                None if !starts_like_json(name) => images.push(name.clone()),
                _ => {
                    files::protect(name);
                    let file = File::open(name).with_context(|| shown(name).to_string())?;
                    let records: Box<dyn Iterator<Item = _>> =
                        Box::new(describe::read_json_lines(BufReader::new(file)));
                    saved.push((name.clone(), records.peekable()));
                }
            }
        }
        Ok(Self { saved, images: inputs::discover_shapes(&images) })
    }

    /// That of the first saved descriptor.
    pub fn invariance(&mut self) -> Option<Invariance> {
        self.saved.iter_mut().find_map(|(_, records)| Some(records.peek()?.as_ref().ok()?.descriptor.invariance()))
    }

    fn read_saved(&mut self, invariance: Invariance, mut consume: impl FnMut(Vec<Record>) -> Result<()>) -> Result<()> {
        for (path, records) in &mut self.saved {
            while records.peek().is_some() {
                let batch =
                    records.take(BATCH).collect::<Result<Vec<_>, _>>().with_context(|| shown(path).to_string())?;
                if let Some(own) =
                    batch.iter().map(|record| record.descriptor.invariance()).find(|&own| own != invariance)
                {
                    bail!(
                        "{}: {}; use one --invariance for all",
                        shown(path),
                        describe::Error::Mismatch(own, invariance)
                    );
                }
                consume(batch)?;
            }
        }
        Ok(())
    }
}

fn identity(image: &Input) -> PathBuf {
    files::resolve(&image.path)
}

fn starts_like_json(path: &Path) -> bool {
    path.is_file() && files::head(path, 1) == b"{"
}

/// A gallery, with the names of its shapes.
#[derive(Default)]
pub struct Collection {
    pub gallery: Gallery,
    pub names: Vec<Name>,
    /// Empty unless they were asked for.
    pub thumbnails: Vec<Thumbnail>,
    /// Likewise.
    pub labels: Vec<String>,
    /// The shapes of each image that was described here, by its resolved path, so that no query describes it again.
    /// One that failed has none, and has been reported.
    pub described: HashMap<PathBuf, Range<usize>>,
}

impl Collection {
    pub fn load(
        sources: &mut Sources,
        describer: &Describer,
        with_thumbnails: bool,
        with_labels: bool,
    ) -> Result<Self> {
        let mut all = Self::default();
        sources.read_saved(describer.options.invariance, |records| all.add(records, with_thumbnails, with_labels))?;
        let mut described: HashMap<_, _> = sources.images.iter().map(|image| (identity(image), 0..0)).collect();
        let mut start = (usize::MAX, 0);
        describer.visit(&sources.images, |place, records| {
            if start.0 != place.input_index {
                start = (place.input_index, all.names.len());
            }
            all.add(records, with_thumbnails, with_labels)?;
            described.insert(identity(place.input), start.1..all.names.len());
            Ok(())
        })?;
        Ok(Self { described, ..all })
    }

    fn add(&mut self, records: Vec<Record>, with_thumbnails: bool, with_labels: bool) -> Result<()> {
        let label = |record: &Record| record.label.clone().unwrap_or_else(|| label(record.file.as_ref()));
        let labels = records.iter().filter(|_| with_labels).map(label);
        self.labels.extend(labels.map(|label| spreadsheet_safe(&label).into_owned()));
        self.names.extend(records.iter().map(Name::of));
        let descriptors: Vec<_> = records.into_iter().map(|record| record.descriptor).collect();
        self.thumbnails.extend(descriptors.iter().filter(|_| with_thumbnails).map(Thumbnail::of));
        Ok(self.gallery.extend(&descriptors)?)
    }
}

/// The shape of a query.
pub enum Wanted {
    Member(usize),
    Outsider(Box<Descriptor>),
}

impl Wanted {
    pub fn query(&self) -> Query<'_> {
        match self {
            Self::Member(index) => Query::Member(*index),
            Self::Outsider(descriptor) => Query::Shape(descriptor),
        }
    }
}

pub struct Asked {
    pub name: Name,
    pub shape: Wanted,
    /// With `--exclude-self`, the gallery's shapes that come from the same place in the same file.
    pub excluded: Vec<usize>,
}

/// Saved descriptors first, then images, each in the order given.
pub struct Queries(pub Vec<Asked>);

impl Queries {
    pub fn load(
        sources: &mut Sources,
        describer: &Describer,
        collection: &Collection,
        exclude_self: bool,
    ) -> Result<Self> {
        let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
        collection.names.iter().zip(0..).for_each(|(name, index)| by_name.entry(name.short()).or_default().push(index));
        let selves = |name: &Name| {
            let (path, mut look_ups) = (files::resolve(name.file.as_ref()), 0..MAX_SAME_NAME);
            let is_self = |&index: &usize| {
                let file = &collection.names[index].file;
                *file == name.file || look_ups.next().is_some() && files::resolve(file.as_ref()) == path
            };
            Vec::from_iter(by_name.get(&name.short()).into_iter().flatten().copied().filter(is_self))
        };
        // A saved shape stands for the query only if the file has not changed since.
        let identify = |record: Record| {
            let name = Name::of(&record);
            let selves = selves(&name);
            let member = selves.iter().copied().find(|&index| collection.gallery.holds_at(index, &record.descriptor));
            let shape = member.map_or_else(|| Wanted::Outsider(Box::new(record.descriptor)), Wanted::Member);
            Asked { name, shape, excluded: if exclude_self { selves } else { Vec::new() } }
        };
        let mut queries = Vec::new();
        sources.read_saved(describer.options.invariance, |records| {
            queries.extend(records.into_iter().map(identify));
            Ok(())
        })?;

        let mut by_image: Vec<Vec<_>> = Vec::new();
        let (mut outsiders, mut positions) = (Vec::new(), Vec::new());
        for image in sources.images.drain(..) {
            let members = collection.described.get(&identity(&image)).cloned();
            let asked = |index: usize| {
                let name = Name { file: file_name(&image.path), ..collection.names[index] };
                let mut excluded = Vec::new();
                if exclude_self {
                    excluded = selves(&name);
                    excluded.extend((!excluded.contains(&index)).then_some(index));
                }
                Asked { name, shape: Wanted::Member(index), excluded }
            };
            by_image.push(members.clone().unwrap_or(0..0).map(asked).collect());
            if members.is_none() {
                positions.push(by_image.len() - 1);
                outsiders.push(image);
            }
        }
        describer.visit(&outsiders, |place, records| {
            by_image[positions[place.input_index]].extend(records.into_iter().map(identify));
            Ok(())
        })?;
        queries.extend(by_image.into_iter().flatten());
        Ok(Self(queries))
    }
}
