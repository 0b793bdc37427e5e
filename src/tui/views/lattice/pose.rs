//! Which way the cube faces. On screen x points right, y up and z at the viewer.

use std::f64::consts::FRAC_PI_2;
use std::time::{Duration, Instant};

pub type Vector = [f64; 3];

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// A rotation, as a unit quaternion.
#[derive(Clone, Copy, Debug)]
pub struct Pose {
    real: f64,
    axis: Vector,
}

impl Pose {
    fn normalised(real: f64, axis: Vector) -> Self {
        let length = (real * real + dot(axis, axis)).sqrt();
        Self { real: real / length, axis: axis.map(|part| part / length) }
    }

    fn about(axis: Vector, radians: f64) -> Self {
        let (sine, real) = (radians / 2.0).sin_cos();
        Self { real, axis: axis.map(|part| part * sine) }
    }

    /// The cube's z axis upright, turned by `degrees` and seen a little from above.
    fn upright(degrees: f64) -> Self {
        Self::about([1.0, 0.0, 0.0], -FRAC_PI_2).turned(degrees, 18.0)
    }

    fn then(self, next: Self) -> Self {
        let twist = cross(next.axis, self.axis);
        let part = |at: usize| next.real * self.axis[at] + self.real * next.axis[at] + twist[at];
        Self::normalised(next.real * self.real - dot(next.axis, self.axis), [0, 1, 2].map(part))
    }

    /// Turned so that the near side moves right and down by these angles, in degrees.
    pub fn turned(self, right: f64, down: f64) -> Self {
        self.then(Self::about([0.0, 1.0, 0.0], right.to_radians()))
            .then(Self::about([1.0, 0.0, 0.0], down.to_radians()))
    }

    pub fn apply(self, vector: Vector) -> Vector {
        let once = cross(self.axis, vector);
        let twice = cross(self.axis, once);
        [0, 1, 2].map(|at| vector[at] + 2.0 * (self.real * once[at] + twice[at]))
    }

    /// The pose in which planes with this unit normal stand upright and edge-on.
    pub fn edge_on(normal: Vector) -> Self {
        let normal = if normal[0] < 0.0 { normal.map(|part| -part) } else { normal };
        let level = Self::normalised(1.0 + normal[0], cross(normal, [1.0, 0.0, 0.0]));
        // The cube's axis that lies closest to the planes points up, which makes the cube lowest.
        let flattest = (0..3).rev().min_by(|&a, &b| normal[a].abs().total_cmp(&normal[b].abs()));
        let [_, y, z] = level.apply([0, 1, 2].map(|at| f64::from(Some(at) == flattest)));
        level.then(Self::about([1.0, 0.0, 0.0], -z.atan2(y)))
    }

    fn likeness(self, other: Self) -> f64 {
        self.real * other.real + dot(self.axis, other.axis)
    }

    pub fn degrees_from(self, other: Self) -> f64 {
        2.0 * self.likeness(other).abs().min(1.0).acos().to_degrees()
    }

    fn towards(self, goal: Self, share: f64) -> Self {
        let weight = share * self.likeness(goal).signum();
        let mix = |from: f64, to: f64| from * (1.0 - share) + to * weight;
        let axis = [0, 1, 2].map(|at| mix(self.axis[at], goal.axis[at]));
        Self::normalised(mix(self.real, goal.real), axis)
    }
}

const SWING: Duration = Duration::from_millis(1200);
const DEGREES_A_SECOND: f64 = 20.0;

enum Motion {
    Still,
    Swing { from: Pose, to: Pose, since: Instant },
    Spin { last: Instant },
}

/// The pose, and how it is changing.
pub struct Turntable {
    pub pose: Pose,
    motion: Motion,
}

impl Turntable {
    /// It opens with a swing, which shows that the picture is a cube.
    pub fn new() -> Self {
        let mut turntable = Self { pose: Pose::upright(-75.0), motion: Motion::Still };
        turntable.swing_to(Pose::upright(-28.0));
        turntable
    }

    pub fn swing_to(&mut self, to: Pose) {
        self.motion = Motion::Swing { from: self.pose, to, since: Instant::now() };
    }

    pub fn turn(&mut self, right: f64, down: f64) {
        (self.pose, self.motion) = (self.pose.turned(right, down), Motion::Still);
    }

    pub fn toggle_spin(&mut self) {
        self.motion = match self.motion {
            Motion::Spin { .. } => Motion::Still,
            _ => Motion::Spin { last: Instant::now() },
        };
    }

    pub fn is_moving(&self) -> bool {
        !matches!(self.motion, Motion::Still)
    }

    pub fn is_swinging(&self) -> bool {
        matches!(self.motion, Motion::Swing { .. })
    }

    pub fn advance(&mut self) {
        match &mut self.motion {
            Motion::Still => {}
            Motion::Swing { from, to, since } => {
                let time = since.elapsed().div_duration_f64(SWING).min(1.0);
                self.pose = from.towards(*to, time * time * (3.0 - 2.0 * time));
                if time == 1.0 {
                    self.motion = Motion::Still;
                }
            }
            Motion::Spin { last } => {
                let seconds = std::mem::replace(last, Instant::now()).elapsed().as_secs_f64();
                let angle = (DEGREES_A_SECOND * seconds.min(0.2)).to_radians();
                self.pose = Pose::about([0.0, 0.0, 1.0], angle).then(self.pose);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edge_on_lays_any_normal_along_the_screens_x() {
        for normal in [[9.0, -6.0, 1.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 2.0], [-3.0, 5.0, 7.0]] {
            let length = dot(normal, normal).sqrt();
            let normal = normal.map(|part| part / length);
            assert!((Pose::edge_on(normal).apply(normal)[0].abs() - 1.0).abs() < 1e-12);
        }
    }
}
