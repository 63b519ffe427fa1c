//! Lowers a rough function of positive weights, by changing one at a time.
//!
//! Any change moves the figures a little by chance. So a step is taken only if it gains clearly on each of several
//! independent sets of cases, and a search from its own result takes none.

/// The factor of a step. The effect of a smaller one is lost in the roughness.
const STEP: f64 = 1.25;

/// The weights from which no step lowers the `objective` by `least_gain` on each of the `sets`.
pub fn minimise(start: &[f64], sets: usize, least_gain: f64, objective: impl Fn(usize, &[f64]) -> f64) -> Vec<f64> {
    let (mut weights, mut values) = (start.to_vec(), Vec::from_iter((0..sets).map(|set| objective(set, start))));
    let steps = (0..start.len()).flat_map(|index| [(index, STEP), (index, STEP.recip())]);
    let mut untried = 2 * start.len();
    for (index, factor) in steps.cycle() {
        untried -= 1;
        loop {
            let mut trial = weights.clone();
            trial[index] = rounded(weights[index] * factor);
            let lower = |set: usize| Some(objective(set, &trial)).filter(|&value| value <= values[set] - least_gain);
            let Some(lower) = (0..sets).map(lower).collect() else { break };
            (weights, values, untried) = (trial, lower, 2 * start.len() - 1);
        }
        if untried == 0 {
            break;
        }
    }
    weights
}

/// To three significant digits, as the source has them.
fn rounded(weight: f64) -> f64 {
    format!("{weight:.2e}").parse().expect("a printed number parses")
}
