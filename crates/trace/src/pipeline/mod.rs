//! The stages of a trace, in order.

mod centre_lines;
mod pixel_sides;
mod regions;
mod schedule;
mod sheet;

use std::borrow::Cow;

use inkcurve_core::drawing::{DrawingParts, ObjectParts};
use inkcurve_core::options::is_exact;
use inkcurve_core::parts::Parts;
use inkcurve_core::raster::{Pixels, Raster};
use inkcurve_core::warning::Doubt;
use inkcurve_core::{Error, Method, Object, Options, Path, Stats, Threshold, Warning};
use inkcurve_ink::binarise::{self, GreyLevels, Ink};
use inkcurve_ink::enlargement;

use crate::checking::verify::{Arrangement, Checked};
use crate::checking::{regular, verify};
use crate::edges::contour;
use crate::edges::contour::Contours;
use crate::edges::sampling::{Edge, EdgeModel, Frame, Sampler};
use crate::fitting::cost::{Cost, Weights};
use crate::fitting::outline;
use crate::sharing::{self, Letters};
use crate::stats::{Record, sum_of_runs};

/// The contours of a page, with what places the edge between their pixels.
pub(crate) struct Contoured<'page> {
    pub contours: Contours,
    /// None for a 1-bit page.
    pub levels: Option<GreyLevels<'page>>,
    pub frame: Frame,
    pub model: EdgeModel,
}

/// `letters` are as for [`sharing::paths`].
pub(crate) fn trace(
    mut page: Cow<Raster>,
    options: &Options,
    letters: Option<&mut Letters>,
) -> Result<DrawingParts, Error> {
    options.validate()?;
    let mut drawing = DrawingParts::new(page.width(), page.height(), page.resolution, Vec::new());
    drawing.warnings.clone_from(&page.warnings);
    drawing.georeference = page.georeference;
    // -0 is stored as 0.
    drawing.tolerance = options.tolerance.abs();
    if options.regions {
        return regions::trace(page, options, drawing).map(|drawing| sheet::finished(drawing, options));
    }
    sheet::set_pictures_aside(&mut page, options, &mut drawing);
    let contoured = match contours(&page, options, &mut drawing)? {
        Contoured { contours, levels: None, frame, model } => {
            drop(page);
            Contoured { contours, levels: None, frame, model }
        }
        grey => grey,
    };
    if options.centreline {
        centre_lines::trace(contoured, options, &mut drawing)?;
    } else {
        drawing.objects = outlines(&contoured, options, &Weights::FITTED, letters, &mut drawing.stats);
        if options.share {
            drawing.find_symbols();
        }
    }
    Ok(sheet::finished(drawing, options))
}

/// From pixels to contours: those of the page's original, if it was enlarged. Adds to the drawing's times and warnings.
pub(crate) fn contours<'a>(
    page: &'a Raster,
    options: &Options,
    drawing: &mut DrawingParts,
) -> Result<Contoured<'a>, Error> {
    let (missing, (mut page, warning)) = (&page.missing, binarise::opaque(page, options));
    drawing.warnings.extend(warning);
    if let Some(missing) = missing {
        page = Cow::Owned(binarise::papered_over(&page, missing, options)?);
    }
    let mut frame = Frame::whole([page.width(), page.height()]);
    if let Pixels::Grey(grey) = &page.pixels
        && !is_exact(options)
        && let Some(original) = drawing.stats.time("reduce", || enlargement::original(grey))
    {
        let chroma = page.chroma.as_ref().map(|planes| planes.each_ref().map(|plane| original.sampled(plane)));
        let enlargement::Original { grey, scale, origin } = original;
        frame = Frame { pixels: [grey.width as i32, grey.height as i32], origin, scale, ..frame };
        page = Cow::Owned(Raster::new(Pixels::Grey(grey)));
        page.to_mut().chroma = chroma;
    }
    match page {
        Cow::Borrowed(page) => contours_in(page, frame, options, drawing),
        Cow::Owned(page) => {
            let Contoured { contours, levels, frame, model } = contours_in(&page, frame, options, drawing)?;
            Ok(Contoured { contours, levels: levels.map(GreyLevels::into_owned), frame, model })
        }
    }
}

fn contours_in<'a>(
    page: &'a Raster,
    frame: Frame,
    options: &Options,
    drawing: &mut DrawingParts,
) -> Result<Contoured<'a>, Error> {
    let (stats, despeckle) = (&mut drawing.stats, f64::from(options.despeckle) / (frame.scale[0] * frame.scale[1]));
    let find = |ink: &Ink| contour::find(&ink.bitmap, despeckle as u32, options.max_contours);
    let mut ink = stats.time("binarise", || binarise::binarise(page, options.threshold, options.invert));
    let mut contours = stats.time("contour", || find(&ink))?;
    let mut model = stats.time("estimate", || EdgeModel::of(&contours, ink.levels.as_ref()));
    // A grey page's blur is measured along its first contours, so restoring its thin strokes has to wait for them.
    if options.threshold == Threshold::Auto
        && !is_exact(options)
        && let Some(restored) = stats.time("restore", || ink.restored(model.noise, model.blur))
    {
        ink = restored;
        contours = stats.time("contour", || find(&ink))?;
        model = stats.time("estimate", || EdgeModel::of(&contours, ink.levels.as_ref()));
    }
    drawing.warnings.extend((contours.len() == 0).then_some(Warning::Blank));
    drawing.warnings.extend(ink.is_light_on_dark.then_some(Warning::LightOnDark));
    drawing.warnings.extend(ink.doubts.iter().map(|doubt| doubt.warning));
    drawing.doubts.extend(ink.doubts.iter().map(|&doubt| Doubt { bounds: frame.on_page(doubt.bounds), ..doubt }));
    Ok(Contoured { contours, levels: ink.levels, frame, model })
}

/// From contours to checked paths, gathered into objects.
pub(crate) fn outlines(
    contoured: &Contoured,
    options: &Options,
    weights: &Weights,
    letters: Option<&mut Letters>,
    stats: &mut Stats,
) -> Vec<Object> {
    let Contoured { contours, levels, frame, model } = contoured;
    let sampler = Sampler::new(*model, levels.as_ref(), *frame, options.tolerance);
    objects(paths(contours, &sampler, options, weights, letters, stats).into_iter(), contours)
}

pub(crate) fn edge_samples(page: &Raster, options: &Options) -> Result<Vec<Vec<kurbo::Point>>, Error> {
    let mut blank = DrawingParts::new(page.width(), page.height(), None, Vec::new());
    let Contoured { contours, levels, frame, model } = contours(page, options, &mut blank)?;
    let (sampler, mut edge) = (Sampler::new(model, levels.as_ref(), frame, options.tolerance), Edge::default());
    let samples = |contour| {
        sampler.sample(&contour, &mut edge);
        (0..edge.samples.len()).map(|index| edge.to_page(edge.samples.point(index))).collect()
    };
    Ok(contours.iter().map(samples).collect())
}

/// A path for each contour.
fn paths(
    arrangement: &impl Arrangement,
    sampler: &Sampler,
    options: &Options,
    weights: &Weights,
    letters: Option<&mut Letters>,
    stats: &mut Stats,
) -> Vec<Path> {
    let (contours, method) = (arrangement.contours(), options.method);
    stats.samples = contours.sample_count();
    if is_exact(options) {
        return pixel_sides::paths(contours, method, stats);
    }
    let trace = |edges: &[Edge]| {
        let costs: Vec<Cost> = edges.iter().map(|edge| Cost::new(edge, weights)).collect();
        verify::check(outline::fit(edges, &costs, method), method)
    };
    // The other methods promise something about each object's own samples.
    let may_share = options.share
        && !options.regions
        && !options.centreline
        && matches!(method, Method::Auto | Method::Bezier | Method::BSpline);
    let shared = match may_share {
        true => stats.time("share", || sharing::paths(contours, sampler, weights, method, letters)),
        false => vec![None; contours.len()],
    };
    let mut paths = stats.time("fit", || schedule::each_contour(shared, contours, sampler, trace));
    if method == Method::Auto {
        stats.time("fit", || regular::regularise(&mut paths, contours, sampler, weights));
    }
    stats.time("check", || verify::separate(&mut paths, arrangement, sampler, weights, method));

    stats.count_runs(method, sum_of_runs(paths.iter().map(Checked::runs)));
    paths.into_iter().map(|own| own.path(method)).collect()
}

fn objects(paths: impl Iterator<Item = Path>, contours: &Contours) -> Vec<Object> {
    let mut sizes = vec![0_u32; contours.object_count()];
    contours.iter().for_each(|contour| sizes[contour.object] += 1);
    let mut objects: Vec<Object> = sizes
        .into_iter()
        .map(|size| Object::from_parts(ObjectParts::new(Vec::with_capacity(size as usize), None)))
        .collect();
    paths.zip(contours.iter()).for_each(|(path, contour)| objects[contour.object].parts_mut().paths.push(path));
    objects
}
