//! The knots of a non-uniform cubic B-spline on [0, 1], clamped or periodic.

use crate::basis::cubic_blossom;
use crate::points::interpolate_at;

/// Span `s` runs from `breaks[s]` to `breaks[s + 1]`, under control points `s` to `s + 3`.
#[derive(Clone, Debug)]
pub(crate) struct Knots {
    /// Strictly rising, from 0 to 1.
    pub breaks: Vec<f64>,
    /// Whether parameters and control points wrap round.
    pub closed: bool,
}

impl Knots {
    /// Knots for `controls` control points that share the distinct, rising `parameters` evenly.
    ///
    /// Each control point gets a site, and an open curve's knots are means of three sites (de Boor's rule), which
    /// keeps the system well conditioned even with as many control points as points.
    pub(crate) fn even(parameters: &[f64], controls: usize, closed: bool) -> Self {
        let intervals = if closed { controls } else { controls - 1 };
        let site = |index: usize| interpolate_at(parameters, index, intervals);
        if closed {
            Self::new((1..controls).map(site), true)
        } else {
            Self::new((1..controls - 3).map(|index| (site(index) + site(index + 1) + site(index + 2)) / 3.0), false)
        }
    }

    /// Knots at `inner`, leaving out any that would not rise strictly between 0 and 1.
    pub(crate) fn new(inner: impl IntoIterator<Item = f64>, closed: bool) -> Self {
        let mut breaks = vec![0.0];
        for knot in inner {
            if knot > breaks[breaks.len() - 1] && knot < 1.0 {
                breaks.push(knot);
            }
        }
        breaks.push(1.0);
        Self { breaks, closed }
    }

    /// Knots that give each span about its positive, fractional share of the new spans.
    pub(crate) fn redivided(&self, shares: &[f64]) -> Self {
        let total: f64 = shares.iter().sum();
        let count = (total.ceil() as usize).max(if self.closed { 3 } else { 1 });
        let (mut span, mut passed) = (0, 0.0);
        let knot = |index: usize| {
            let goal = total * index as f64 / count as f64;
            while span + 1 < shares.len() && passed + shares[span] < goal {
                (passed, span) = (passed + shares[span], span + 1);
            }
            self.breaks[span] + (self.breaks[span + 1] - self.breaks[span]) * (goal - passed) / shares[span]
        };
        Self::new((1..count).map(knot), self.closed)
    }

    pub(crate) fn spans(&self) -> usize {
        self.breaks.len() - 1
    }

    /// The number of independent control points.
    pub(crate) fn controls(&self) -> usize {
        if self.closed { self.spans() } else { self.spans() + 3 }
    }

    /// Entry `index` of the full knot vector, which has three more entries than `breaks` at each end.
    pub(crate) fn knot(&self, index: usize) -> f64 {
        let (at, spans) = (index as isize - 3, self.spans() as isize);
        if self.closed {
            self.breaks[at.rem_euclid(spans) as usize] + at.div_euclid(spans) as f64
        } else {
            self.breaks[at.clamp(0, spans) as usize]
        }
    }

    /// The six knots that shape a span.
    pub(crate) fn window(&self, span: usize) -> [f64; 6] {
        std::array::from_fn(|offset| self.knot(span + 1 + offset))
    }

    /// The knots whose blossom is control point `index`.
    pub(crate) fn arguments(&self, index: usize) -> [f64; 3] {
        std::array::from_fn(|offset| self.knot(index + 1 + offset))
    }

    /// Brings a parameter into [0, 1].
    #[inline(always)]
    pub(crate) fn confine(&self, t: f64) -> f64 {
        if self.closed && !(0.0..=1.0).contains(&t) { t - t.floor() } else { t.clamp(0.0, 1.0) }
    }

    /// The span that holds `t`. Successive points mostly share a span, so `guess` is tried first.
    #[inline(always)]
    pub(crate) fn locate(&self, t: f64, guess: usize) -> usize {
        let holds = |span: usize| span < self.spans() && self.breaks[span] <= t && t < self.breaks[span + 1];
        if holds(guess) {
            guess
        } else if holds(guess + 1) {
            guess + 1
        } else {
            self.breaks[1..self.spans()].partition_point(|&knot| knot <= t)
        }
    }

    /// The control points that describe the same curve on `finer` knots, which include these.
    pub(crate) fn transfer(&self, controls: &[f64], dimension: usize, finer: &Self) -> Vec<f64> {
        let mut transferred = Vec::with_capacity(finer.controls() * dimension);
        let mut span = 0;
        for index in 0..finer.controls() {
            let arguments = finer.arguments(index);
            let turns = if self.closed { arguments[1].floor() } else { 0.0 };
            span = self.locate(arguments[1] - turns, span);
            let weights = cubic_blossom(&self.window(span), arguments.map(|argument| argument - turns));
            transferred.extend((0..dimension).map(|axis| {
                (0..4).map(|k| weights[k] * controls[(span + k) % self.controls() * dimension + axis]).sum::<f64>()
            }));
        }
        transferred
    }
}
