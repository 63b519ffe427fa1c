//! Lowers a rough function of positive weights, by changing one at a time.
//!
//! Any change moves the figures a little by chance. So a step is taken only if it gains clearly on each of several
//! independent sets of cases, and a search from its own result takes none.

/// The factor of a step. The effect of a smaller one is lost in the roughness.
const STEP: f64 = 1.25;
/// The factor by which a step may raise any one error. The test of accuracy allows as much.
const LARGEST_RISE: f64 = 1.01;

/// How some weights do on one set of cases.
pub struct Outcome {
    pub objective: f64,
    /// The errors on some kinds of case, none of which may pay for the others.
    pub errors: Vec<f64>,
}

impl Outcome {
    fn beats(&self, other: &Self, least_gain: f64) -> bool {
        self.objective <= other.objective - least_gain
            && self.errors.iter().zip(&other.errors).all(|(own, other)| *own <= other * LARGEST_RISE)
    }
}

/// The weights from which no step lowers the objective by `least_gain` on each of the `sets`.
pub fn minimise(start: &[f64], sets: usize, least_gain: f64, outcome: impl Fn(usize, &[f64]) -> Outcome) -> Vec<f64> {
    let (mut weights, mut values) = (start.to_vec(), Vec::from_iter((0..sets).map(|set| outcome(set, start))));
    let steps = (0..start.len()).flat_map(|index| [(index, STEP), (index, STEP.recip())]);
    let mut untried = 2 * start.len();
    for (index, factor) in steps.cycle() {
        untried -= 1;
        loop {
            let mut trial = weights.clone();
            trial[index] = rounded(weights[index] * factor);
            let lower = |set: usize| Some(outcome(set, &trial)).filter(|own| own.beats(&values[set], least_gain));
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
