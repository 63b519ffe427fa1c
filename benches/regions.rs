//! The time to read, trace and write a mask of 20,000 cells on 4,000 × 4,000 pixels. The target is 3 s.

use std::time::{Duration, Instant};

use inkcurve::raster::{Document, Limits};
use inkcurve::{Options, export};

const SIDE: usize = 4000;
/// Cells along each side: 20,164 in all.
const ACROSS: usize = 142;
/// The fastest of this many runs counts.
const RUNS: usize = 3;

/// Each kind's name, its cells' largest radius and the height of the waves in their borders, both in pixels.
const KINDS: [(&str, f64, f64); 3] =
    [("parcels", f64::MAX, 0.0), ("tissue", f64::MAX, 2.5), ("round cells", 13.0, 1.0)];

fn main() {
    for (name, radius, waves) in KINDS {
        let file = mask(radius, waves);
        let total = |stages: &[(&str, Duration)]| stages.iter().map(|(_, time)| *time).sum::<Duration>();
        let runs = (0..RUNS).map(|_| stages(&file));
        let (best, objects, segments) = runs.min_by_key(|run| total(&run.0)).expect("there is a run");
        println!("{name}: {objects} objects, {segments} segments, {:.2?}\n    {best:.1?}", total(&best));
    }
}

/// The time of each stage, and the numbers of objects and segments.
fn stages(file: &[u8]) -> (Vec<(&'static str, Duration)>, usize, usize) {
    let start = Instant::now();
    let document = Document::from_bytes(file.to_vec(), &Limits::default()).expect("the file is a PNG");
    let page = document.labels().page(0).expect("the PNG is whole");
    let mut stages = vec![("read", start.elapsed())];
    let drawing = inkcurve::trace_owned(page, &Options::default().regions(true)).expect("the page is a mask");
    stages.extend(&drawing.stats().stages);
    let start = Instant::now();
    export::write(&drawing, export::Format::GeoJson, &export::Options::default(), std::io::sink())
        .expect("a sink takes all");
    stages.push(("GeoJSON", start.elapsed()));
    (stages, drawing.objects().len(), drawing.paths().map(|path| path.segments().len()).sum())
}

/// A 16-bit PNG in which each pixel has the number of the nearest site. There is a site in each square of a grid.
fn mask(radius: f64, waves: f64) -> Vec<u8> {
    let (mut random, spacing) = (fastrand::Rng::with_seed(1), SIDE as f64 / ACROSS as f64);
    let mut site =
        |index: usize| [index % ACROSS, index / ACROSS].map(|cell| (cell as f64 + 0.1 + 0.8 * random.f64()) * spacing);
    let sites: Vec<[f64; 2]> = (0..ACROSS * ACROSS).map(&mut site).collect();
    let wave: Vec<f64> = (0..SIDE).map(|at| waves * (at as f64 / 7.0).sin()).collect();
    let value = |column: usize, row: usize| {
        let [x, y] = [column as f64 + 0.5 + wave[row], row as f64 + 0.5 + wave[column]];
        let near = |at: f64| ((at / spacing) as usize).saturating_sub(1)..ACROSS.min((at / spacing) as usize + 2);
        let indices = near(y).flat_map(|row| near(x).map(move |column| row * ACROSS + column));
        let distances = indices.map(|index| ((sites[index][0] - x).powi(2) + (sites[index][1] - y).powi(2), index));
        let nearest = distances.min_by(|one, other| one.0.total_cmp(&other.0));
        nearest.filter(|(squared, _)| squared.sqrt() < radius).map_or(0, |(_, index)| index as u16 + 1)
    };
    let samples: Vec<u8> = (0..SIDE * SIDE).flat_map(|index| value(index % SIDE, index / SIDE).to_be_bytes()).collect();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, SIDE as u32, SIDE as u32);
    encoder.set_depth(png::BitDepth::Sixteen);
    encoder.write_header().and_then(|mut writer| writer.write_image_data(&samples)).expect("memory takes all");
    file
}
