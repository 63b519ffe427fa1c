//! The colour of the paper at every place, also under the ink: a polynomial through a grid of probes.

use inkcurve_core::grey::{Grey, rounded};
use nalgebra::{SMatrix, SVector};

use super::picture::{Colour, Picture};
use super::survey::Survey;

/// The most probes along a side.
const PROBES: usize = 48;
/// Pixels. A probe is the square that reaches this far from its centre.
const PROBE_REACH: i32 = 2;
/// The powers of x and y. Degree 4 follows the vignette of a lens.
const POWERS: [[usize; 2]; TERMS] = [
    [0, 0],
    [1, 0],
    [0, 1],
    [2, 0],
    [1, 1],
    [0, 2],
    [3, 0],
    [2, 1],
    [1, 2],
    [0, 3],
    [4, 0],
    [3, 1],
    [2, 2],
    [1, 3],
    [0, 4],
];
const TERMS: usize = 15;
/// The fit grows from one colour through these degrees, with at most this many rounds for each.
const DEGREES: [usize; 3] = [1, 2, 4];
const ROUNDS: usize = 8;
/// In probes' weights, for each degree. Keeps the polynomial calm where ink hides the paper.
const RIDGE: [f64; 5] = [1e-9, 0.001, 0.03, 0.3, 0.3];
/// Levels, and standard deviations of the noise. A probe that is nearer to the polynomial is paper.
const TOLERANCE: (f32, f32) = (3.0, 0.75);
/// Levels. Probes of one colour differ by less if no light or grain has touched it.
const EXACT: f32 = 0.6;
/// The share of the paper's probes that are exact on a page that was drawn and not photographed.
const EXACT_SHARE: f32 = 0.75;
/// An edge's slope over two pixels as a share of its contrast. No scanner makes edges as sharp.
const DRAWN: f32 = 0.8;
/// Tolerances. Probes between 1 and this many from the paper are its stains, grain and show-through.
const STAINS_REACH: f32 = 4.0;
/// Probes on stains for each probe on bare paper, up to which the paper is even.
const EVEN: f32 = 0.06;
/// Levels. A probe with a pixel this far from the paper has ink in it.
const INK_DEPTH: f32 = 48.0;
/// The share of the border that lighter paper needs, beside a darker ground that has under half of the page.
const LEAST_BORDER: f32 = 0.15;
/// Luma. Light that is dimmer is not made up for, as only noise would grow.
const DIMMEST: f32 = 64.0;

type Polynomial = SMatrix<f32, 3, TERMS>;

pub(super) struct Paper<'page> {
    pub picture: Picture<'page>,
    polynomial: Polynomial,
    /// The paper's mean luma.
    pub luma: f32,
    /// The standard deviation of a pixel's colour, in levels.
    pub noise: f32,
    /// Levels. Bare paper, without its noise, is no farther from the polynomial.
    pub tolerance: f32,
    /// It has one colour exactly, as in a picture made by a program.
    pub is_exact: bool,
    /// Probes on stains for each probe on bare paper.
    pub staining: f32,
    /// The share of the probes with ink that lie wholly within an area of it. Writing has next to none.
    pub solidity: f32,
    /// The share of all probes that have ink.
    pub inked: f32,
    /// The marks are on the whole lighter than it.
    pub has_light_marks: bool,
}

struct Probe {
    /// From -1 to 1.
    place: [f32; 2],
    colour: Colour,
    /// The standard deviation of its pixels.
    spread: f32,
    on_border: bool,
}

/// A polynomial, and the probes that it explains.
struct Ground<'probes> {
    polynomial: Polynomial,
    probes: Vec<&'probes Probe>,
    is_exact: bool,
}

impl<'page> Paper<'page> {
    pub fn of(picture: Picture<'page>) -> Self {
        let probes = probes(picture);
        let mut spreads: Vec<f32> = probes.iter().map(|probe| probe.spread).collect();
        let noise = *spreads.select_nth_unstable_by(probes.len() / 4, f32::total_cmp).1;
        let tolerance = TOLERANCE.0 + TOLERANCE.1 * noise;
        let is_flat = |probe: &&Probe| probe.spread <= tolerance + noise;
        let flat: Vec<&Probe> = probes.iter().filter(is_flat).collect();
        let ground = ground(&flat, tolerance);

        let difference = |probe: &Probe| probe.colour - ground.polynomial * terms(probe.place);
        let depth = |probe: &Probe| difference(probe).norm();
        let stains = flat.iter().filter(|probe| (tolerance..STAINS_REACH * tolerance).contains(&depth(probe))).count();
        let inked = probes.iter().filter(|probe| depth(probe) + 2.0 * probe.spread > INK_DEPTH + 2.0 * noise);
        let solid = inked.clone().filter(is_flat).count();
        Self {
            picture,
            polynomial: ground.polynomial,
            luma: ground.luma(),
            noise,
            tolerance,
            is_exact: ground.is_exact,
            staining: stains as f32 / ground.probes.len().max(1) as f32,
            inked: inked.clone().count() as f32 / probes.len() as f32,
            has_light_marks: inked.clone().map(|probe| difference(probe).x).sum::<f32>() > 0.0,
            solidity: solid as f32 / inked.count().max(1) as f32,
        }
    }

    pub fn is_even(&self) -> bool {
        self.staining <= EVEN
    }

    /// A scan can have exact paper too, where it was clipped or compressed, but not such sharp edges.
    pub fn is_drawn(&self) -> bool {
        self.is_exact && Survey::of(self.picture.luma).is_some_and(|survey| survey.sharpness >= DRAWN)
    }

    /// A pixel's colour less the paper's, as it would be in even light.
    pub fn difference(&self, [x, y]: [i32; 2]) -> Colour {
        let [width, height] = self.picture.size();
        let paper = self.polynomial * terms([centred(x as usize, width), centred(y as usize, height)]);
        self.evened(self.picture.at([x, y]), paper)
    }

    /// The luma in even light.
    pub fn evenly_lit(&self) -> Grey {
        self.redrawn(|_, difference| self.luma + difference.x)
    }

    /// The page as grey on white: a pixel is as much darker than white as its colour is far from the paper's.
    pub fn contrast(&self) -> Grey {
        self.redrawn(|_, difference| 255.0 - difference.norm())
    }

    /// A function of each pixel's luma and [`difference`](Self::difference).
    pub fn redrawn(&self, luma: impl Fn(f32, Colour) -> f32 + Sync) -> Grey {
        let [width, height] = self.picture.size();
        self.picture.redrawn(|y, row| {
            let mut along = [Colour::zeros(); 5];
            let down = powers(centred(y, height));
            POWERS.iter().zip(self.polynomial.column_iter()).for_each(|(&[x, y], own)| along[x] += own * down[y]);
            let paper = |x: usize| along.iter().rev().fold(Colour::zeros(), |sum, own| sum * centred(x, width) + own);
            self.picture
                .redraw([0, y], row, paper, |colour, paper| rounded(luma(colour.x, self.evened(colour, paper))));
        })
    }

    #[inline]
    fn evened(&self, colour: Colour, paper: Colour) -> Colour {
        (colour - paper) * (self.luma.max(DIMMEST) / paper.x.max(DIMMEST))
    }
}

/// The ground that has most of the border, unless a lighter one has more of the page, as within a scanner's black frame.
fn ground<'probes>(flat: &[&'probes Probe], tolerance: f32) -> Ground<'probes> {
    let on_border =
        |probes: &[&'probes Probe]| probes.iter().copied().filter(|probe| probe.on_border).collect::<Vec<_>>();
    let border = on_border(flat);
    let outer = Ground::grown(flat, commonest(if border.is_empty() { flat } else { &border }, tolerance), tolerance);
    let is_lighter = |probe: &&Probe| probe.colour.x > (outer.polynomial * terms(probe.place)).x + tolerance;
    let lighter: Vec<&Probe> = flat.iter().copied().filter(is_lighter).collect();
    if 2 * outer.probes.len() > flat.len() || lighter.is_empty() {
        return outer;
    }
    let light = Ground::grown(flat, commonest(&lighter, tolerance), tolerance);
    let border_share = on_border(&light.probes).len() as f32 / border.len().max(1) as f32;
    if light.probes.len() > outer.probes.len() || border_share > LEAST_BORDER { light } else { outer }
}

/// The colour among some probes that most of them are near. There is at least one.
fn commonest(probes: &[&Probe], tolerance: f32) -> Colour {
    /// More would find the same colour.
    const CANDIDATES: usize = 48;
    let support = |colour: &Colour| {
        let nearness = |probe: &&Probe| (1.0 - (probe.colour - colour).norm() / tolerance).max(0.0);
        probes.iter().map(nearness).sum::<f32>()
    };
    let candidates = probes.iter().step_by(probes.len().div_ceil(CANDIDATES)).map(|probe| probe.colour);
    let scored = candidates.map(|colour| (support(&colour), colour));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map_or_else(Colour::zeros, |best| best.1)
}

impl<'probes> Ground<'probes> {
    /// Takes in the probes that the polynomial explains, and fits it to them again, in turn.
    fn grown(flat: &[&'probes Probe], seed: Colour, tolerance: f32) -> Self {
        let within = |polynomial: &Polynomial, reach: f32| -> Vec<&Probe> {
            let is_near = |probe: &&Probe| (probe.colour - polynomial * terms(probe.place)).norm() <= reach;
            flat.iter().copied().filter(is_near).collect()
        };
        let mut polynomial = Polynomial::zeros();
        polynomial.set_column(0, &seed);
        // A first, wider band shows which way the light falls.
        let mut probes = within(&polynomial, 2.0 * tolerance);
        if within(&polynomial, EXACT).len() as f32 >= EXACT_SHARE * probes.len() as f32 {
            return Self { polynomial, probes, is_exact: true };
        }
        for degree in DEGREES {
            for _ in 0..ROUNDS {
                let Some(better) = fitted(&probes, degree) else { break };
                let before = probes.len();
                (polynomial, probes) = (better, within(&better, tolerance));
                if probes.len().abs_diff(before) <= before / 100 {
                    break;
                }
            }
        }
        Self { polynomial, probes, is_exact: false }
    }

    fn luma(&self) -> f32 {
        self.probes.iter().map(|probe| probe.colour.x).sum::<f32>() / self.probes.len().max(1) as f32
    }
}

/// Least squares, with a ridge.
fn fitted(probes: &[&Probe], degree: usize) -> Option<Polynomial> {
    let degrees = SVector::from(POWERS.map(|[x, y]| x + y));
    let mut matrix = SMatrix::<f64, TERMS, TERMS>::from_diagonal(&degrees.map(|own| RIDGE[own]));
    let mut sides = SMatrix::<f64, TERMS, 3>::zeros();
    for probe in probes {
        let used = terms(probe.place).zip_map(&degrees, |term, own| if own <= degree { f64::from(term) } else { 0.0 });
        matrix.syger(1.0, &used, &used, 1.0);
        sides.ger(1.0, &used, &probe.colour.cast(), 1.0);
    }
    matrix.cholesky().filter(|_| !probes.is_empty()).map(|factor| factor.solve(&sides).transpose().cast())
}

fn probes(picture: Picture) -> Vec<Probe> {
    let size = picture.size();
    let [columns, rows] = size.map(|side| (side / PROBE_REACH as usize).clamp(1, PROBES));
    let probe = |index: usize| {
        let [column, row] = [index % columns, index / columns];
        let [x, y] = [column * (size[0] - 1) / (columns - 1).max(1), row * (size[1] - 1) / (rows - 1).max(1)];
        let (mut sum, mut squares, origin) = (Colour::zeros(), 0.0, picture.at([x as i32, y as i32]));
        for (right, down) in
            (-PROBE_REACH..=PROBE_REACH).flat_map(|y| (-PROBE_REACH..=PROBE_REACH).map(move |x| (x, y)))
        {
            let offset = picture.at([x as i32 + right, y as i32 + down]) - origin;
            (sum, squares) = (sum + offset, squares + offset.norm_squared());
        }
        let count = (2 * PROBE_REACH + 1).pow(2) as f32;
        Probe {
            place: [centred(x, size[0]), centred(y, size[1])],
            colour: origin + sum / count,
            spread: (squares / count - (sum / count).norm_squared()).max(0.0).sqrt(),
            on_border: column == 0 || row == 0 || column == columns - 1 || row == rows - 1,
        }
    };
    (0..columns * rows).map(probe).collect()
}

fn centred(pixel: usize, side: usize) -> f32 {
    (2 * pixel + 1) as f32 / side as f32 - 1.0
}

fn powers(value: f32) -> [f32; 5] {
    let square = value * value;
    [1.0, value, square, square * value, square * square]
}

fn terms([x, y]: [f32; 2]) -> SVector<f32, TERMS> {
    let (across, down) = (powers(x), powers(y));
    POWERS.map(|[x, y]| across[x] * down[y]).into()
}
