//! Contours to checked paths.

mod area;
mod bound;
mod contacts;
mod edits;
mod fitter;
mod methods;
mod model;
mod repair;
mod ring;
mod schedule;
mod search;
mod shapes;

use rayon::prelude::*;

use self::contacts::Contact;
use self::fitter::{Fitted, Fitter, Setting};
use self::model::{Model, TIP_ALLOWANCE};
use crate::binarise::Shade;
use crate::contour::{Contours, Crossings, Quality};
use crate::{Method, Object, Options, Stats};

/// Fits every contour in parallel, parts the paths that touch, and gathers them into objects.
pub(crate) fn objects(contours: &Contours, size: [i32; 2], shade: Option<&Shade>, quality: Quality, options: &Options, stats: &mut Stats) -> Vec<Object> {
    let model = Model::new(quality, options.tolerance);
    let crossings = shade.map(|shade| Crossings::new(shade, model.is_crisp));
    let setting = Setting { model, size, crossings, method: options.method };
    let mut paths = stats.time("fit", || schedule::fit_all(contours, &setting));
    stats.time("check", || part(&mut paths, contours, &setting));
    stats.samples = contours.sample_count();
    stats.runs = runs(&paths, options.method);
    if t!("count", 0) > 0.0 { eprintln!("{:?} work {:?}", search::TRIES, crate::fit::chain::WORK); }

    let mut sizes = vec![0_u32; contours.object_count()];
    contours.iter().for_each(|contour| sizes[contour.object] += 1);
    let mut objects: Vec<Object> = sizes.into_iter().map(|size| Object { paths: Vec::with_capacity(size as usize) }).collect();
    paths.into_iter().zip(contours.iter()).for_each(|(fitted, contour)| objects[contour.object].paths.push(fitted.path));
    objects
}

/// Mends paths until none is in contact. That ends: the last resort is polygons through the samples, which never are.
fn part(paths: &mut [Fitted], contours: &Contours, setting: &Setting) {
    let mut is_new = vec![true; paths.len()];
    for round in 0.. {
        let contacts = contacts::find(paths, contours, &is_new, setting.size[1], setting.model.tolerance + TIP_ALLOWANCE);
        if t!("count", 0) > 0.0 { eprintln!("round {round} contacts {} {:?}", contacts.len(), contacts.first()); }
        let by_path: Vec<&[Contact]> = contacts.chunk_by(|one, other| one.path == other.path).collect();
        let mend = |fitter: &mut Fitter, contacts: &&[Contact]| {
            let index = contacts[0].path;
            (index, fitter.mend(&contours.get(index), &paths[index], contacts, round))
        };
        let mended: Vec<(usize, Fitted)> = by_path.par_iter().map_init(|| Fitter::new(setting), mend).collect();
        is_new.fill(false);
        for (index, fitted) in mended {
            is_new[index] = round < 8 || fitted.path != paths[index].path;
            paths[index] = fitted;
        }
        if !is_new.contains(&true) {
            break;
        }
    }
}

fn runs(paths: &[Fitted], method: Method) -> Vec<(Method, usize)> {
    let all: usize = paths.iter().map(|fitted| fitted.path.corners().count().max(1)).sum();
    let dense = paths.iter().map(|fitted| fitted.runs_by_method as usize).sum();
    match method {
        Method::Auto => vec![(Method::Bezier, all.saturating_sub(dense)), (Method::BSpline, dense)],
        forced => vec![(forced, all)],
    }
}
