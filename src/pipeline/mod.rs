//! The stages of a trace, in order.

mod schedule;

use std::borrow::Cow;

use crate::binarise::{self, GreyLevels, Ink};
use crate::contour::{self, Contour, Contours};
use crate::cost::{Cost, Weights};
use crate::edge::{Edge, EdgeModel, Frame, Sampler};
use crate::outline::Fitter;
use crate::raster::Page;
use crate::verify::{self, Checked, Checker};
use crate::{Drawing, Error, Method, Object, Options, Path, Stats, Threshold, Warning};

pub(crate) fn trace(page: Cow<Page>, options: &Options, weights: &Weights) -> Result<Drawing, Error> {
    options.validate()?;
    let mut drawing = Drawing::new(page.width(), page.height(), page.resolution(), Vec::new());
    let (frame, stats) = (Frame::whole([page.width(), page.height()]), &mut drawing.stats);
    let find_contours = |ink: &Ink| contour::find(&ink.bitmap, options.despeckle, options.max_contours);

    let mut ink = stats.time("binarise", || binarise::binarise(&page, options.threshold, options.invert));
    let mut contours = stats.time("contour", || find_contours(&ink))?;
    if options.threshold == Threshold::Auto
        && let Some(restored) = stats.time("restore", || restore(&ink, &contours))
    {
        ink = restored;
        contours = stats.time("contour", || find_contours(&ink))?;
    }
    drawing.warnings.extend((contours.len() == 0).then_some(Warning::Blank));
    drawing.warnings.extend(ink.light_on_dark.then_some(Warning::LightOnDark));
    let paths = if let Some(levels) = &ink.levels {
        paths(&contours, Some(levels), frame, (options, weights), stats)
    } else {
        // The contours say all that there is to a 1-bit page.
        drop(ink);
        drop(page);
        paths(&contours, None, frame, (options, weights), stats)
    };
    (drawing.objects, drawing.tolerance) = (objects(paths, &contours), options.tolerance);
    Ok(drawing)
}

/// A grey page's blur is measured along its first contours, so restoring its thin strokes has to wait for them.
fn restore(ink: &Ink, contours: &Contours) -> Option<Ink<'static>> {
    let model = EdgeModel::of(contours, Some(ink.levels.as_ref()?));
    ink.restored(model.noise, model.blur)
}

/// One checked path for each contour.
fn paths(
    contours: &Contours,
    levels: Option<&GreyLevels>,
    frame: Frame,
    (options, weights): (&Options, &Weights),
    stats: &mut Stats,
) -> Vec<Path> {
    let sampler = stats.time("estimate", || Sampler::new(contours, levels, frame, options.tolerance));
    let trace = |(edge, fitter, checker): &mut (Edge, Fitter, Checker), contour: &Contour| {
        sampler.sample(contour, edge);
        let cost = Cost::new(edge, weights);
        let curves = fitter.fit(edge, &cost, options.method);
        checker.check(curves, edge, &cost, options.method)
    };
    let mut paths = stats.time("fit", || schedule::each_contour(contours, &sampler, trace));
    stats.time("check", || verify::separate(&mut paths, contours, &sampler, weights, options.method));

    let [all, dense] = paths.iter().map(Checked::runs).fold([0, 0], |sums, own| [sums[0] + own[0], sums[1] + own[1]]);
    stats.samples = contours.sample_count();
    stats.runs = match options.method {
        Method::Auto => vec![(Method::Bezier, all - dense), (Method::BSpline, dense)],
        forced => vec![(forced, all)],
    };
    paths.into_iter().map(|checked| checked.path).collect()
}

fn objects(paths: Vec<Path>, contours: &Contours) -> Vec<Object> {
    let mut sizes = vec![0_u32; contours.object_count()];
    contours.iter().for_each(|contour| sizes[contour.object] += 1);
    let mut objects: Vec<Object> =
        sizes.into_iter().map(|size| Object { paths: Vec::with_capacity(size as usize) }).collect();
    paths.into_iter().zip(contours.iter()).for_each(|(path, contour)| objects[contour.object].paths.push(path));
    objects
}
