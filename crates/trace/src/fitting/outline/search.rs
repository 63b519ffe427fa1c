//! Local search over a ring's structure. Each rival is fitted to the same samples, blur included, and kept only if
//! its loss and penalty together are lower. `moves` says which rivals are tried.
//!
//! In each round all rivals are fitted at once, and winners that do not overlap are kept.

use super::Ring;
use super::window::{self, Claims, Window};
use crate::fitting::cost::Cost;
use crate::fitting::solver::chain;
use crate::fitting::solver::chain::Stop;
use crate::fitting::solver::kernel::{SEGMENT_SAMPLES, in_groups};
use crate::fitting::solver::node::{Kind, Node, assign_samples, straighten};

/// From this [`Cost::coarseness`], a thorough search takes four times as long and gains little.
const COARSE: f64 = 0.75;
/// Rounds of trials: far more than are used. It makes the time linear for certain.
const ROUNDS: usize = 32;
/// In penalties of a line. A smaller gain is not worth a change.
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
    /// Between two lines, a segment this many times as long as a rounded corner may still be one: a blunt one.
    pub blunt_corner: f64,
    /// In penalties of a line. A line is tried only if its loss would grow by less than about this.
    pub nearly_straight: f64,
    /// In penalties of a line. A corner with more loss beside it than this is tried as an arc.
    pub worth_rounding: f64,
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
    /// In penalties of a line. A step that gains less is the last.
    negligible: f64,
}

const QUICK: Effort = Effort {
    is_thorough: false,
    worth_splitting: 3.0,
    worth_bending: 1.0,
    rounded_corner: 2.0,
    rounded_side: 16,
    smoothed_turn: 0.7,
    blunt_corner: 1.5,
    nearly_straight: 1.0,
    worth_rounding: 1.5,
    trial: Trial { steps: 3, later_gains: 0.15, margin: 0.3, negligible: 0.3 },
};
const THOROUGH: Effort = Effort {
    is_thorough: true,
    worth_splitting: 1.2,
    worth_bending: 0.5,
    rounded_corner: 8.0,
    rounded_side: 6,
    smoothed_turn: 0.2,
    blunt_corner: 3.0,
    nearly_straight: 3.0,
    worth_rounding: 0.66,
    trial: Trial { steps: 5, later_gains: 0.4, margin: 1.0, negligible: NEGLIGIBLE },
};
const LONG_TRIAL: Trial = Trial { steps: 8, later_gains: 1.0, margin: 1.0, negligible: NEGLIGIBLE };

impl Effort {
    pub fn of(cost: &Cost) -> &'static Self {
        if cost.coarseness < COARSE { &THOROUGH } else { &QUICK }
    }
}

/// Of winners that overlap, one of higher precedence is kept, and among equals the first that was offered. A corner
/// goes first, however little it gains: once more cubics have imitated it, no single move brings it back.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Sharpens,
    Neutral,
    Softens,
}

/// A rival for some segments of a ring.
struct Rival<'a> {
    window: Window<'a>,
    /// The node that it was offered at.
    site: usize,
    precedence: Precedence,
    /// The cost of what it would replace.
    standing: f64,
}

/// Improves the segments that are not settled. The rings' losses must be up to date, and stay so.
pub(super) fn run(rings: &mut [&mut Ring]) {
    for _ in 0..ROUNDS {
        let sites = window::unsettled(rings);
        let mut winners = in_groups(&sites, SEGMENT_SAMPLES * sites.len(), |sites| winners(rings, sites));
        if winners.is_empty() {
            return;
        }
        winners.sort_by_key(|rival| (rival.window.ring, rival.precedence));
        let (mut claims, mut kept) = (Claims::default(), Vec::new());
        for Rival { window, site, .. } in winners {
            rings[window.ring].nodes[site].is_settled = false;
            if claims.take(&window) {
                kept.push(window);
            }
        }
        window::commit(rings, kept);
    }
}

/// The rivals at some sites that cost less than what they would replace.
fn winners<'a>(rings: &[&mut Ring<'a>], sites: &[[usize; 2]]) -> Vec<Rival<'a>> {
    let mut rivals = Vec::new();
    for &[index, at] in sites.iter().filter(|&&[index, at]| rings[index].nodes[at].kind != Kind::Exact) {
        let ring = &*rings[index];
        let (effort, precedence) = (Effort::of(ring.cost), Precedence::Neutral);
        Site { ring, index, at, effort, precedence, rivals: &mut rivals }.offer_moves();
    }
    chain::fit(rivals.iter_mut().map(|rival| &mut rival.window.chain).collect());
    rivals.retain(|rival| !rival.window.chain.is_given_up);
    chain::measure(rivals.iter_mut().map(|rival| &mut rival.window.chain).collect());
    rivals.retain(|Rival { window, standing, .. }| {
        let ring = &rings[window.ring];
        window.chain.loss() + window.penalty(ring) < standing - NEGLIGIBLE * ring.cost.penalties.line
    });
    rivals
}

/// A node at which rivals are offered.
pub(super) struct Site<'r, 'a> {
    pub ring: &'r Ring<'a>,
    pub effort: &'static Effort,
    /// That of the rivals that are offered next.
    pub precedence: Precedence,
    /// The ring's index, and the node's in it.
    index: usize,
    at: usize,
    rivals: &'r mut Vec<Rival<'a>>,
}

impl<'r> Site<'r, '_> {
    /// The node some places on.
    #[inline(always)]
    pub fn node(&self, offset: isize) -> &'r Node {
        self.ring.node(self.at as isize + offset)
    }

    /// The number of samples of the segment that leaves it.
    #[inline(always)]
    pub fn count(&self, offset: isize) -> usize {
        self.ring.count(self.at as isize + offset)
    }

    /// That segment's loss that noise does not explain, in penalties of a line.
    #[inline(always)]
    pub fn excess(&self, offset: isize) -> f64 {
        let (node, cost) = (self.node(offset), self.ring.cost);
        let floor = if node.kind == Kind::DigitalLine { STAIRS_OF_A_LINE } else { cost.noise_floor };
        (f64::from(node.loss) - floor * self.count(offset) as f64) / cost.penalties.line
    }

    /// Offers an edit of the `count` segments from `behind` before the node, to be fitted with their neighbours.
    /// `edit` is told the index of the first of them.
    pub fn offer(&mut self, behind: usize, count: usize, edit: impl FnOnce(&mut Vec<Node>, usize)) {
        self.offer_with(self.effort.trial, behind, count, edit);
    }

    /// The same with more steps, for an edit after which nodes have to slide far along a long stretch.
    pub fn offer_long(&mut self, behind: usize, count: usize, edit: impl FnOnce(&mut Vec<Node>, usize)) {
        self.offer_with(LONG_TRIAL, behind, count, edit);
    }

    fn offer_with(&mut self, trial: Trial, behind: usize, count: usize, edit: impl FnOnce(&mut Vec<Node>, usize)) {
        let (ring, line) = (self.ring, self.ring.cost.penalties.line);
        let (mut window, lead) = Window::around(ring, self.index, self.at as isize - behind as isize, count);
        let standing = window.chain.loss() + window.penalty(ring);
        edit(&mut window.chain.nodes, lead);
        straighten(&mut window.chain.nodes);
        assign_samples(&ring.edge.samples, &mut window.chain.nodes);
        let (Trial { steps, later_gains, margin, negligible }, limit) = (trial, standing - window.penalty(ring));
        window.chain.stop = Stop { steps, negligible: negligible * line, limit, margin: margin * line, later_gains };
        self.rivals.push(Rival { window, site: self.at, precedence: self.precedence, standing });
    }
}
