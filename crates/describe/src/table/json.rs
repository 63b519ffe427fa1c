//! Descriptors as JSON, one a line: the only form that holds all of a descriptor, and so can be read back.

use std::borrow::Cow;
use std::io::{self, BufRead, Read, Write};

use inkcurve_core::Point;
use serde::{Deserialize, Serialize};

use super::{Record, spreadsheet_safe};
use crate::spline::{COARSE, FINE, ROUGH};
use crate::{Descriptor, Error, Invariance, Measures, VERSION};

/// Bytes. Ten times the longest line that is written, so that a file of another kind is not read whole.
const LONGEST_LINE: u64 = 1 << 19;
/// Described shapes stay below half of this. Matching relies on it to keep its sums in range.
const LONGEST_VECTOR: f32 = 20.0;

#[derive(Serialize, Deserialize)]
struct Line<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    page: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none", skip_deserializing)]
    id: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    object: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    symbol: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<Cow<'a, str>>,
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    marks: Cow<'a, [usize]>,
    version: u32,
    invariance: Cow<'a, str>,
    left: f64,
    top: f64,
    right: f64,
    bottom: f64,
    area: f64,
    centroid_x: f64,
    centroid_y: f64,
    axis_ratio: f64,
    angle: f64,
    holes: usize,
    pieces: usize,
    #[serde(skip_deserializing)]
    width: f64,
    #[serde(skip_deserializing)]
    height: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    stroke_width: Option<f64>,
    vector: Cow<'a, [f32]>,
    affine_map: [f64; 6],
    control_points: Cow<'a, [[f32; 2]]>,
    hull_control_points: Cow<'a, [[f32; 2]]>,
    other_control_points: Cow<'a, [Vec<[f32; 2]>]>,
}

impl<'a> Line<'a> {
    fn new(descriptor: &'a Descriptor) -> Self {
        let Measures { bounds: [least, most], area, centroid, axis_ratio, angle, holes, pieces, stroke_width } =
            descriptor.measures;
        Self {
            file: None,
            page: None,
            id: None,
            object: None,
            value: None,
            symbol: None,
            label: None,
            marks: Cow::default(),
            version: VERSION,
            invariance: descriptor.invariance.name().into(),
            left: least.x,
            top: least.y,
            right: most.x,
            bottom: most.y,
            area,
            centroid_x: centroid.x,
            centroid_y: centroid.y,
            axis_ratio,
            angle,
            holes,
            pieces,
            width: descriptor.measures.width(),
            height: descriptor.measures.height(),
            stroke_width,
            vector: Cow::Borrowed(&descriptor.vector),
            affine_map: descriptor.to_canonical,
            control_points: Cow::Borrowed(&descriptor.outline),
            hull_control_points: Cow::Borrowed(&descriptor.hull),
            other_control_points: Cow::Borrowed(&descriptor.others),
        }
    }

    fn parse(text: &[u8]) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u64,
        }
        match serde_json::from_slice::<Self>(text) {
            Ok(line) if line.version == VERSION => Ok(line),
            Ok(line) => Err(Error::Version(line.version.into())),
            // Another version may have other fields.
            Err(error) => Err(match serde_json::from_slice(text) {
                Ok(Versioned { version }) if version != u64::from(VERSION) => Error::Version(version),
                _ => Error::Malformed(error.to_string().replace(" at line 1 column ", " at column ")),
            }),
        }
    }

    fn into_record(self) -> Result<Record, Error> {
        let require = |holds: bool, fault: &str| if holds { Ok(()) } else { Err(Error::Malformed(fault.to_owned())) };
        let is_loop = |points: &[[f32; 2]], count| {
            points.len() == count && points.as_flattened().iter().all(|value| value.is_finite())
        };
        let length = self.vector.iter().map(|entry| entry * entry).sum::<f32>().sqrt();
        let invariance: Invariance = self.invariance.parse()?;
        require(self.vector.len() == invariance.vector_length(), "the vector has the wrong length")?;
        require(length <= LONGEST_VECTOR && self.vector.iter().all(|&x| x >= 0.0), "the vector is out of range")?;
        let loops_fit = is_loop(&self.control_points, FINE)
            && is_loop(&self.hull_control_points, COARSE)
            && self.other_control_points.iter().all(|points| is_loop(points, ROUGH));
        require(loops_fit, "control points are missing or out of range")?;
        let descriptor = Descriptor {
            invariance,
            measures: Measures {
                bounds: [Point { x: self.left, y: self.top }, Point { x: self.right, y: self.bottom }],
                area: self.area,
                centroid: Point { x: self.centroid_x, y: self.centroid_y },
                axis_ratio: self.axis_ratio,
                angle: self.angle,
                holes: self.holes,
                pieces: self.pieces,
                stroke_width: self.stroke_width,
            },
            vector: self.vector.into_owned(),
            to_canonical: self.affine_map,
            outline: self.control_points.into_owned(),
            hull: self.hull_control_points.into_owned(),
            others: self.other_control_points.into_owned(),
        };
        let (file, label) = (self.file.unwrap_or_default().into_owned(), self.label.map(Cow::into_owned));
        Ok(Record {
            file,
            page: self.page.unwrap_or(1),
            object: self.object,
            value: self.value,
            symbol: self.symbol,
            marks: self.marks.into_owned(),
            label,
            descriptor,
        })
    }
}

impl Descriptor {
    /// The descriptor as one line of JSON, with its version.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&Line::new(self)).expect("a line has only text and numbers")
    }

    /// Reads what [`to_json`](Self::to_json) wrote, or one line of a JSON Lines file.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        Ok(Line::parse(text.as_bytes())?.into_record()?.descriptor)
    }
}

pub(super) fn write(record: &Record, mut writer: impl Write) -> io::Result<()> {
    let line = Line {
        file: Some(spreadsheet_safe(&record.file)),
        page: Some(record.page),
        id: record.id(),
        object: record.object,
        value: record.value,
        symbol: record.symbol,
        label: record.label.as_deref().map(Cow::Borrowed),
        marks: Cow::Borrowed(&record.marks),
        ..Line::new(&record.descriptor)
    };
    let mut text = serde_json::to_vec(&line)?;
    text.push(b'\n');
    writer.write_all(&text)
}

/// Reads the records of a JSON Lines file one by one, and ends after the first error.
pub fn read_json_lines(mut reader: impl BufRead) -> impl Iterator<Item = Result<Record, Error>> {
    let (mut number, mut failed, mut text) = (0, false, Vec::new());
    std::iter::from_fn(move || {
        while !failed {
            number += 1;
            text.clear();
            let record = match reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut text) {
                Ok(0) => return None,
                Ok(_) => match text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text).trim_ascii() {
                    [] => continue,
                    line => Line::parse(line).and_then(Line::into_record),
                }
                .map_err(|cause| Error::Line { number, cause: Box::new(cause) }),
                Err(error) => Err(error.into()),
            };
            failed = record.is_err();
            return Some(record);
        }
        None
    })
}
