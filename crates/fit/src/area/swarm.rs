//! Particle swarm with simulated annealing, as Shi and Ye give it.

use crate::damped::Squares;

/// The paper's c₁ = c₂ and cooling factor.
const ATTRACTION: f64 = 2.05;
const COOLING: f64 = 0.5;
/// The paper does not give the size of its swarm.
const PARTICLES: usize = 100;

struct Particle {
    position: Vec<f64>,
    velocity: Vec<f64>,
    best: Vec<f64>,
    least: f64,
}

/// Searches within `reach` of `unknowns` and improves them. Returns the least sum after each iteration.
pub(super) fn minimise(
    problem: &impl Squares,
    unknowns: &mut Vec<f64>,
    reach: f64,
    count: usize,
    seed: u64,
) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let both = 2.0 * ATTRACTION;
    let constriction = 2.0 / (2.0 - both - (both * both - 4.0 * both).sqrt()).abs();
    let particle = |index: usize| {
        // One particle starts at the given place, so that the answer is never worse.
        let spread = if index == 0 { 0.0 } else { reach };
        let mut position: Vec<_> = unknowns.iter().map(|value| value + spread * (2.0 * random.f64() - 1.0)).collect();
        problem.confine(&mut position);
        let velocity = unknowns.iter().map(|_| reach * (random.f64() - 0.5)).collect();
        Particle { least: problem.sum(&position), best: position.clone(), position, velocity }
    };
    let mut swarm: Vec<_> = (0..PARTICLES).map(particle).collect();
    let mut least = fittest(&swarm).least;
    // At first a particle with twice the least sum leads a fifth as often as the best.
    let mut temperature = least / 5.0_f64.ln();
    let mut sums = Vec::new();
    for _ in 0..count {
        let leader = roulette(&swarm, least, temperature, random.f64()).best.clone();
        for particle in &mut swarm {
            for (axis, (position, velocity)) in particle.position.iter_mut().zip(&mut particle.velocity).enumerate() {
                let pull = random.f64() * (particle.best[axis] - *position) + random.f64() * (leader[axis] - *position);
                *velocity = constriction * (*velocity + ATTRACTION * pull);
                *position += *velocity;
            }
            problem.confine(&mut particle.position);
            let sum = problem.sum(&particle.position);
            if sum < particle.least {
                particle.least = sum;
                particle.best.clone_from(&particle.position);
            }
        }
        least = fittest(&swarm).least;
        sums.push(least);
        temperature *= COOLING;
    }
    unknowns.clone_from(&fittest(&swarm).best);
    sums
}

fn fittest(swarm: &[Particle]) -> &Particle {
    swarm.iter().fold(&swarm[0], |best, particle| if particle.least < best.least { particle } else { best })
}

/// The particle at the share `draw` of the swarm's Boltzmann weights.
fn roulette(swarm: &[Particle], least: f64, temperature: f64, draw: f64) -> &Particle {
    let weight = |particle: &Particle| ((least - particle.least) / temperature.max(f64::MIN_POSITIVE)).exp();
    let mut left = draw * swarm.iter().map(weight).sum::<f64>();
    let is_drawn = |particle: &&Particle| {
        left -= weight(particle);
        left < 0.0
    };
    swarm.iter().find(is_drawn).unwrap_or_else(|| fittest(swarm))
}
