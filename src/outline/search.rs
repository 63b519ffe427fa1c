//! Local search over a ring's structure. Each rival is fitted to the same samples, blur included, and kept only if
//! its loss and penalty together are lower. `moves` says which rivals are tried.

use super::Ring;
use crate::cost::Cost;
use crate::fit::bezier::chain::Solver;
use crate::fit::kernel::Problem;
use crate::fit::node::{Kind, Node, assign_samples, straighten};

/// Where stairs make up this much of the penalties, a thorough search takes four times as long and gains little.
const COARSE: f64 = 0.75;
/// With each step of a trial, only this share of its margin is left.
const MARGIN_DECAY: f64 = 0.4;
/// In penalties of a line. A smaller gain is not worth another step, nor a change.
const NEGLIGIBLE: f64 = 0.03;
/// Squared pixels. The most loss that each sample of a digital line can owe to its stairs.
const STAIRS_OF_A_LINE: f64 = 0.15;

/// Which rivals are worth a trial. This changes the time that a search takes, and not the cost that it minimises.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// Also try the moves that seldom win.
    pub is_thorough: bool,
    /// In penalties of a line. The loss beyond the noise's above which a segment is tried as two, and a line as a cubic.
    pub worth_splitting: f64,
    pub worth_bending: f64,
    /// Samples. With twice the tolerance, the longest segment that may be a corner that blur has rounded.
    pub rounded_corner: f64,
    /// Samples. A corner beside a shorter segment is not tried as an arc.
    pub rounded_side: usize,
    /// The cosine of the sharpest corner that is tried as a smooth joint.
    pub smoothed_turn: f64,
    trial: Trial,
}

/// How long a rival is fitted.
#[derive(Clone, Copy)]
struct Trial {
    steps: usize,
    /// Later steps are expected to gain this share of what the last one promised.
    later_gains: f64,
    /// In penalties of a line. The rival is given up when it is predicted to lose by this much after its first step.
    margin: f64,
}

const QUICK: Effort = Effort {
    is_thorough: false,
    worth_splitting: 3.0,
    worth_bending: 0.72,
    rounded_corner: 2.0,
    rounded_side: 16,
    smoothed_turn: 0.5,
    trial: Trial { steps: 3, later_gains: 0.15, margin: 0.3 },
};
const THOROUGH: Effort = Effort {
    is_thorough: true,
    worth_splitting: 1.2,
    worth_bending: 0.5,
    rounded_corner: 8.0,
    rounded_side: 6,
    smoothed_turn: 0.2,
    trial: Trial { steps: 5, later_gains: 0.4, margin: 1.0 },
};
const LONG_TRIAL: Trial = Trial { steps: 8, later_gains: 1.0, margin: 1.0 };

impl Effort {
    pub fn of(cost: &Cost) -> Self {
        if cost.coarseness < COARSE { THOROUGH } else { QUICK }
    }
}

pub(super) struct Search<'a> {
    pub ring: &'a mut Ring,
    pub solver: &'a mut Solver,
    pub problem: &'a Problem<'a>,
    pub cost: &'a Cost,
    pub effort: Effort,
}

impl Search<'_> {
    /// The ring's losses must be up to date, and stay so.
    pub fn run(&mut self) {
        self.ring.revisit(|_| true);
        // Far more than is ever used. It makes the time linear for certain.
        let mut visits = 16 + 6 * self.ring.len() + self.problem.samples.len() / 8;
        while visits > 0 && self.ring.visit_next() {
            visits -= 1;
            if self.ring.node(0).kind != Kind::Exact {
                self.make_first_winning_move();
            }
        }
    }

    /// The number of samples of the segment some places from the cursor.
    pub fn count(&self, segment: isize) -> usize {
        self.ring.count(self.problem.samples, segment)
    }

    /// Its loss that noise does not explain, in penalties of a line.
    pub fn excess(&self, segment: isize) -> f64 {
        let is_digital = self.ring.node(segment).kind == Kind::DigitalLine;
        let floor = if is_digital { STAIRS_OF_A_LINE } else { self.cost.noise_floor };
        (self.ring.loss(segment) - floor * self.count(segment) as f64) / self.cost.penalties.line
    }

    /// Edits the `count` segments from `behind` before the cursor, fits them with their neighbours, and keeps the
    /// result if it is better. `edit` is told the index of the first of them.
    pub fn attempt(&mut self, behind: usize, count: usize, edit: impl FnOnce(&mut Vec<Node>, usize)) -> bool {
        self.attempt_with(self.effort.trial, behind, count, edit)
    }

    /// The same with more steps, for an edit after which nodes have to slide far along a long stretch.
    pub fn attempt_long(&mut self, behind: usize, count: usize, edit: impl FnOnce(&mut Vec<Node>, usize)) -> bool {
        self.attempt_with(LONG_TRIAL, behind, count, edit)
    }

    fn attempt_with(
        &mut self,
        trial: Trial,
        behind: usize,
        count: usize,
        edit: impl FnOnce(&mut Vec<Node>, usize),
    ) -> bool {
        let lead = self.ring.open(behind, count);
        let standing = self.ring.opened_loss() + self.ring.window_penalty(&self.cost.penalties);
        edit(&mut self.ring.window, lead);
        let is_better = self.beats(standing, trial);
        if is_better {
            self.ring.commit(&self.solver.losses);
        }
        is_better
    }

    fn beats(&mut self, standing: f64, trial: Trial) -> bool {
        let penalties = &self.cost.penalties;
        straighten(&mut self.ring.window);
        assign_samples(self.problem.samples, &mut self.ring.window);
        let mut margin = trial.margin * penalties.line;
        for _ in 0..trial.steps {
            let [before, predicted] = self.solver.predict(self.problem, &self.ring.window);
            let hoped = predicted - trial.later_gains * (before - predicted);
            if hoped + self.ring.window_penalty(penalties) > standing + margin {
                return false;
            }
            self.solver.apply(self.problem.samples, &mut self.ring.window);
            if before - predicted < NEGLIGIBLE * penalties.line {
                break;
            }
            margin *= MARGIN_DECAY;
        }
        let loss = self.solver.measure(self.problem, &self.ring.window);
        loss + self.ring.window_penalty(penalties) < standing - NEGLIGIBLE * penalties.line
    }
}
