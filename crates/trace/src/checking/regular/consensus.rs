//! Finds the measurements that are equal within their uncertainty, and their common values.

use std::collections::BTreeMap;

use kurbo::Vec2;

/// A number or a point. Moving it by d costs `weight` × d², where 1 is what one unknown fewer is worth.
#[derive(Clone, Copy, Debug)]
pub(super) struct Measurement {
    pub value: Vec2,
    pub weight: f64,
}

/// A common value, and the number of measurements that share it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Class {
    pub mean: Measurement,
    pub members: usize,
}

/// The class of each measurement. The surest found the classes, and each other joins the one that it costs least to,
/// if that is worth it. The cost is that of Ward, "Hierarchical grouping to optimize an objective function".
pub(super) fn classes(measurements: &[Measurement]) -> Vec<Class> {
    /// Steps in a unit. Classes are looked up by their founder's x, to this precision.
    const STEPS: f64 = 1e6;
    let mut order: Vec<usize> = (0..measurements.len()).collect();
    order.sort_by(|&one, &other| measurements[other].weight.total_cmp(&measurements[one].weight));
    let (mut classes, mut by_x, mut joined) = (Vec::<Class>::new(), BTreeMap::new(), vec![0; measurements.len()]);
    for index in order {
        let Measurement { value, weight } = measurements[index];
        let (key, reach) = (|x: f64| (x * STEPS) as i64, 2.0 / weight.sqrt());
        let cost = |class: usize| {
            let mean = classes[class].mean;
            (mean.value - value).hypot2() * weight * mean.weight / (weight + mean.weight)
        };
        let near =
            by_x.range((key(value.x - reach), 0)..=(key(value.x + reach), usize::MAX)).map(|(&(_, class), ())| class);
        match near.filter(|&class| cost(class) < 1.0).min_by(|&one, &other| cost(one).total_cmp(&cost(other))) {
            Some(class) => {
                let Class { mean, members } = &mut classes[class];
                (mean.weight, *members, joined[index]) = (mean.weight + weight, *members + 1, class);
                mean.value = mean.value.lerp(value, weight / mean.weight);
            }
            None => {
                joined[index] = classes.len();
                by_x.insert((key(value.x), classes.len()), ());
                classes.push(Class { mean: measurements[index], members: 1 });
            }
        }
    }
    joined.into_iter().map(|class| classes[class]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_share_a_class_only_within_their_uncertainty() {
        let given = [(10.0, 100.0), (10.06, 300.0), (10.4, 100.0), (10.9, 2.0), (14.0, 2.0)];
        let found = classes(&given.map(|(x, weight)| Measurement { value: Vec2::new(x, 0.0), weight }));
        let expected =
            [(10.045, 2), (10.045, 2), (10.4 + 0.5 * 2.0 / 102.0, 2), (10.4 + 0.5 * 2.0 / 102.0, 2), (14.0, 1)];
        for (class, (mean, members)) in found.iter().zip(expected) {
            assert!((class.mean.value.x - mean).abs() < 1e-9 && class.members == members, "{found:?}");
        }
    }
}
