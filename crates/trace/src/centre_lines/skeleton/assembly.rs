//! Follows the links from branch to branch, and gives each stroke of the pen as one line of samples.

use kurbo::Point;
use rayon::prelude::*;

use super::boundary::Boundary;
use super::centre::{self, Centre};
use super::graph::{End, Graph};
use super::junction::Link;
use super::stretch::Stretch;
use super::{CentreLine, LinePoint, bends};

/// Pixels. A stroke that is shorter is a dot.
const SHORTEST_LINE: f64 = 1.0;

pub(super) fn lines(
    graph: &Graph,
    stretches: &[Stretch],
    links: &[Option<Link>],
    boundary: &Boundary,
) -> Vec<CentreLine> {
    // Each route lists the ends by which it enters its branches. Open ones are found first, from their ends.
    let (mut routes, mut route_of) = (Vec::new(), vec![None; graph.branches.len()]);
    let starts = (0..links.len()).filter(|&end| matches!(links[end], Some(Link::End(..))));
    for start in starts.chain((0..links.len()).filter(|&end| links[end].is_some())) {
        let next = |&end: &End| if let Some(Link::Through(next, _)) = links[end ^ 1] { Some(next) } else { None };
        let is_new = |end: &End| route_of[end / 2].is_none() && route_of[end / 2].replace(routes.len()).is_none();
        let route: Vec<End> = std::iter::successors(Some(start), next).take_while(is_new).collect();
        routes.extend((!route.is_empty()).then_some(route));
    }

    let line = |route: Vec<End>| {
        let (mut samples, mut radii, mut wavering) = (Vec::new(), Vec::new(), Vec::new());
        for &end in &route {
            let (stretch, first) = (&stretches[end / 2], samples.len());
            let centres = &graph.branches[end / 2].centres[stretch.centres.clone()];
            samples.extend(bends::sharpened(centres, stretch.radius, boundary));
            if end % 2 == 1 {
                samples[first..].reverse();
            }
            radii.extend(centres.iter().map(|centre| centre.radius));
            wavering.extend(centre::wavering(centres, stretch.radius));
            if let Some(Link::Through(_, way)) = &links[end ^ 1] {
                samples.extend(way.iter().copied().map(LinePoint::inferred));
            }
        }
        let mut hosts = [None; 2];
        for (host, end) in hosts.iter_mut().zip([route[0], route[route.len() - 1] ^ 1]) {
            samples.reverse();
            if let Some(Link::End(way, on)) = &links[end] {
                *host = on.and_then(|end| route_of[end / 2]);
                extend_by(&mut samples, way);
            }
        }
        let is_closed = matches!(links[route[0]], Some(Link::Through(..)));
        CentreLine {
            samples: evenly_spaced(samples, is_closed),
            is_closed,
            width: 2.0 * inner_mean(radii),
            noise: inner_mean(wavering),
            hosts,
        }
    };
    routes.into_par_iter().map(line).collect()
}

pub(super) fn dot(Centre { at, radius }: Centre) -> CentreLine {
    CentreLine {
        samples: vec![LinePoint::measured(at)],
        is_closed: false,
        width: 2.0 * radius,
        noise: 0.0,
        hosts: [None; 2],
    }
}

/// Appends a way to the samples. Its end may lie before the last of them.
fn extend_by(samples: &mut Vec<LinePoint>, way: &[Point]) {
    while let (&[.., before, _, _, last], &[end]) = (&samples[..], way)
        && (end - last.at).dot(last.at - before.at) <= 0.0
    {
        samples.pop();
    }
    samples.extend(way.iter().copied().map(LinePoint::inferred));
}

/// The mean of the middle half of some values, or 0.
fn inner_mean(mut values: Vec<f64>) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    let inner = &values[values.len() / 4..values.len() - values.len() / 4];
    inner.iter().sum::<f64>() / inner.len().max(1) as f64
}

/// The fit expects samples at most a pixel apart. The ends of an open line stay, and a dot keeps only its middle.
fn evenly_spaced(mut samples: Vec<LinePoint>, is_closed: bool) -> Vec<LinePoint> {
    samples.extend(is_closed.then_some(samples[0]));
    let lengths: Vec<f64> = samples.windows(2).map(|pair| pair[0].at.distance(pair[1].at)).collect();
    let total: f64 = lengths.iter().sum();
    if total < SHORTEST_LINE {
        return vec![LinePoint::measured(samples[0].at.midpoint(samples[samples.len() - 1].at))];
    }
    let (count, mut index, mut passed) = (total.ceil().max(super::FEWEST_STEPS), 0, 0.0);
    let sample = |step: u32| {
        let wanted = total * f64::from(step) / count;
        while index + 1 < lengths.len() && passed + lengths[index] < wanted {
            (passed, index) = (passed + lengths[index], index + 1);
        }
        let ([from, to], share) =
            ([samples[index], samples[index + 1]], (wanted - passed) / lengths[index].max(f64::EPSILON));
        LinePoint { at: from.at.lerp(to.at, share), weight: from.weight.min(to.weight) }
    };
    (0..count as u32 + u32::from(!is_closed)).map(sample).collect()
}
