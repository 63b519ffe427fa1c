//! Lines and circles: their fit to a stretch of samples, and that of a `figure` in which they meet.

mod figure;
mod moments;
#[cfg(test)]
mod tests;

use inkcurve_core::vector::unit_or;
use kurbo::{Point, Vec2};

pub(crate) use self::figure::{Element, Figure, Fixed};
pub(crate) use self::moments::Moments;

/// A line or a circle with a direction of travel. Each has three unknowns, of which a line uses two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Primitive {
    /// Its unknowns are a shift to the right, and a turn about the point.
    Line { through: Point, direction: Vec2 },
    /// The radius is positive if the centre lies to the right, as on a circle that runs clockwise on the page.
    Circle { centre: Point, radius: f64 },
}

impl Primitive {
    pub fn is_line(self) -> bool {
        matches!(self, Self::Line { .. })
    }

    /// How far a point lies to the right, and the unit vector that way.
    #[inline(always)]
    pub fn beside(self, point: Point) -> (f64, Vec2) {
        match self {
            Self::Line { through, direction } => (direction.cross(point - through), direction.turn_90()),
            Self::Circle { centre, radius } => {
                let length = (centre - point).length().max(f64::EPSILON).copysign(radius);
                (radius - length, (centre - point) * length.recip())
            }
        }
    }

    /// The derivatives of that distance by the unknowns, given the vector.
    #[inline(always)]
    fn slopes(self, point: Point, normal: Vec2) -> [f64; 3] {
        match self {
            Self::Line { through, direction } => [-1.0, -direction.dot(point - through), 0.0],
            Self::Circle { .. } => [-normal.x, -normal.y, 1.0],
        }
    }

    fn moved(self, [a, b, c]: [f64; 3]) -> Self {
        match self {
            Self::Line { through, direction } => {
                let normal = direction.turn_90();
                Self::Line { through: through + normal * a, direction: unit_or(direction + normal * b, direction) }
            }
            Self::Circle { centre, radius } => Self::Circle { centre: centre + Vec2::new(a, b), radius: radius + c },
        }
    }

    /// The nearest point to another.
    pub fn foot(self, point: Point) -> Point {
        let (distance, normal) = self.beside(point);
        point - normal * distance
    }

    /// The unit tangent there.
    pub fn tangent(self, point: Point) -> Vec2 {
        -self.beside(point).1.turn_90()
    }

    /// How far two are from being tangent, the derivatives of that by the unknowns of each, and where they would
    /// touch. None for two lines.
    pub fn gap(self, other: Self) -> Option<(f64, [[f64; 3]; 2], Point)> {
        match (self, other) {
            (Self::Line { .. }, Self::Line { .. }) => None,
            (Self::Line { .. }, Self::Circle { centre, radius }) => {
                let (distance, normal) = self.beside(centre);
                Some((
                    distance - radius,
                    [self.slopes(centre, normal), [normal.x, normal.y, -1.0]],
                    centre - normal * radius,
                ))
            }
            (Self::Circle { .. }, Self::Line { .. }) => other.gap(self).map(|(gap, [a, b], at)| (gap, [b, a], at)),
            (Self::Circle { centre, radius }, Self::Circle { centre: second, radius: its_radius }) => {
                let (way, sign) = (unit_or(centre - second, Vec2::new(1.0, 0.0)), (radius - its_radius).signum());
                let gap = centre.distance(second) - (radius - its_radius).abs();
                Some((gap, [[way.x, way.y, -sign], [-way.x, -way.y, sign]], centre - way * (sign * radius)))
            }
        }
    }

    /// Where two cross near a point, by Newton's method.
    fn crossing(self, other: Self, near: Point) -> Point {
        /// From within a few pixels, these reach the limit of double precision.
        const STEPS: usize = 6;
        (0..STEPS).fold(near, |point, _| {
            let ((first, one), (second, two)) = (self.beside(point), other.beside(point));
            point + (two * first - one * second).turn_90() / one.cross(two)
        })
    }
}
