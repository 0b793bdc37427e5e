//! A Shamos-Hoey sweep, which checks the rings, orders their edges and sums the area.
//!
//! Where a vertex of one ring lies on an edge of another, the edge is cut there. Any two segments
//! then either coincide or meet only at their ends, and each has the inside on one side throughout.

use super::ring::{MAX_VERTICES, Ring, Role, Vertex, fills_left};
use super::status::{Neighbours, Status};
use super::{lexicographic, turn};
use crate::base::error::{Error, Result};
use crate::shape::figure::Point;

/// Cuts add segments, and many rings along one line could add them without bound.
const MAX_SEGMENTS: usize = 3 * MAX_VERTICES;
const END_OF_LIST: u32 = u32::MAX;

pub struct Arrangement {
    /// The distinct vertices in lexicographic order. Slab `i` lies between points `i` and `i + 1`.
    pub points: Vec<Point>,
    /// Any two that share a slab are listed bottom to top.
    pub segments: Vec<Segment>,
    pub area: f64,
}

/// Indices into the points, with `from < to`.
#[derive(Clone, Copy)]
pub struct Segment {
    pub from: u32,
    pub to: u32,
}

impl Arrangement {
    #[inline]
    pub fn ends(&self, segment: Segment) -> [Point; 2] {
        [self.points[segment.from as usize], self.points[segment.to as usize]]
    }
}

/// A vertex, or the edge from it to the next.
#[derive(Clone, Copy)]
struct Corner {
    ring: u32,
    at: u32,
}

/// A segment in the making. Until it is closed, it reaches to the end of its edge.
#[derive(Clone, Copy)]
struct Piece {
    left: Point,
    right: Point,
    edge: Corner,
    segment: Segment,
    inside_is_above: bool,
    /// The outlines less the holes around the points just above, if the rings have roles.
    layers: i32,
    next_up: u32,
}

struct Sweep<'a> {
    rings: &'a [Ring],
    /// For each ring that has a role.
    fills_left: Vec<bool>,
    status: Status,
    points: Vec<Point>,
    pieces: Vec<Piece>,
    lowest: u32,
    twice_area: CompensatedSum,
    /// Each passage of a ring through the current point.
    visits: Vec<Corner>,
}

pub fn arrange(rings: &[Ring], roles: &[Role]) -> Result<Arrangement> {
    let mut events = Vec::new();
    for (ring, vertices) in (0..).zip(rings) {
        events.extend((0..).zip(vertices).map(|(at, vertex)| (vertex.point, Corner { ring, at })));
    }
    events.sort_by(|(a, _), (b, _)| lexicographic(a, b));
    let mut sweep = Sweep {
        rings,
        fills_left: rings.iter().zip(roles).map(|(ring, &role)| fills_left(ring, role)).collect(),
        status: Status::default(),
        points: Vec::with_capacity(events.len()),
        pieces: Vec::with_capacity(events.len()),
        lowest: END_OF_LIST,
        twice_area: CompensatedSum::default(),
        visits: Vec::new(),
    };
    for group in events.chunk_by(|(a, _), (b, _)| a == b) {
        sweep.pass(group[0].0, group.iter().map(|&(_, corner)| corner))?;
    }
    let upwards = std::iter::successors(sweep.pieces.get(sweep.lowest as usize), |piece| {
        sweep.pieces.get(piece.next_up as usize)
    });
    Ok(Arrangement {
        segments: upwards.map(|piece| piece.segment).collect(),
        points: sweep.points,
        area: sweep.twice_area.total() / 2.0,
    })
}

impl Piece {
    #[inline]
    fn side(&self, point: Point) -> f64 {
        // The common case is a zero, which is the slowest sign to prove.
        if point == self.right { 0.0 } else { turn(self.left, self.right, point) }
    }

    fn separates(&self, other: &Piece) -> bool {
        let (a, b) = (self.side(other.left), self.side(other.right));
        (a < 0.0 && b > 0.0) || (a > 0.0 && b < 0.0)
    }
}

impl Sweep<'_> {
    /// Moves past `point`, where the given corners lie.
    fn pass(&mut self, point: Point, corners: impl Iterator<Item = Corner>) -> Result<()> {
        self.points.push(point);
        self.visits.clear();
        let first_new = self.pieces.len() as u32;
        let gap = self.status.find(|id| self.pieces[id as usize].side(point) > 0.0);
        while let Some(id) =
            self.status.take_if(&gap, |id| self.pieces[id as usize].side(point) == 0.0)
        {
            self.close(id, point);
        }
        for corner in corners {
            self.open_edges_at(corner, point);
        }
        self.check_visits(point)?;
        if self.pieces.len() > MAX_SEGMENTS {
            return Err(Error::input(
                "too many rings overlap along the same edges; merge them or remove the repeated ones",
            ));
        }

        let new = first_new..self.pieces.len() as u32;
        let Neighbours { below, above } = self.status.neighbours(&gap);
        self.stack_up(first_new, below, point);
        self.check_apart(below, new.clone().next().or(above))?;
        self.check_apart(new.clone().next_back(), above)?;
        self.check_layers(first_new, below)?;
        self.status.fill(gap, new);
        Ok(())
    }

    /// Ends a piece at `point`, and carries on with a new one if its edge goes further.
    fn close(&mut self, id: u32, point: Point) {
        self.pieces[id as usize].segment.to = self.points.len() as u32 - 1;
        let piece = self.pieces[id as usize];
        // Measuring from a vertex keeps the digits of a polygon far from the origin.
        let term = turn(piece.left, point, self.rings[0][0].point);
        self.twice_area.add(if piece.inside_is_above { term } else { -term });
        if piece.right != point {
            self.visits.push(piece.edge);
            self.open(piece.edge, point, piece.right);
        }
    }

    fn open_edges_at(&mut self, corner: Corner, point: Point) {
        self.visits.push(corner);
        let length = self.rings[corner.ring as usize].len() as u32;
        let incoming = Corner { at: (corner.at + length - 1) % length, ..corner };
        for (edge, end) in [(incoming, 0), (corner, 1)] {
            let far = self.ends(edge)[end].point;
            if lexicographic(&point, &far).is_lt() {
                self.open(edge, point, far);
            }
        }
    }

    fn open(&mut self, edge: Corner, left: Point, right: Point) {
        let from = self.points.len() as u32 - 1;
        self.pieces.push(Piece {
            left,
            right,
            edge,
            segment: Segment { from, to: from },
            inside_is_above: false,
            layers: 0,
            next_up: END_OF_LIST,
        });
    }

    /// Sorts the pieces that start at `point`, and links each in just above its predecessor.
    fn stack_up(&mut self, first_new: u32, mut below: Option<u32>, point: Point) {
        self.pieces[first_new as usize..]
            .sort_by(|a, b| (turn(point, b.right, a.right) + 0.0).total_cmp(&0.0));
        for id in first_new..self.pieces.len() as u32 {
            let (link, inside_is_below) = match below.map(|id| &mut self.pieces[id as usize]) {
                Some(piece) => (&mut piece.next_up, piece.inside_is_above),
                None => (&mut self.lowest, false),
            };
            let next_up = std::mem::replace(link, id);
            let piece = &mut self.pieces[id as usize];
            piece.next_up = next_up;
            piece.inside_is_above = !inside_is_below;
            below = Some(id);
        }
    }

    /// Refuses ground that is covered twice or cut from nothing, which even-odd would invert.
    fn check_layers(&mut self, first_new: u32, below: Option<u32>) -> Result<()> {
        let mut layers = below.map_or(0, |id| self.pieces[id as usize].layers);
        for id in first_new as usize..self.pieces.len() {
            let piece = self.pieces[id];
            let Some(&fills_left) = self.fills_left.get(piece.edge.ring as usize) else { break };
            let runs_right = self.ends(piece.edge)[1].point == piece.right;
            layers += if fills_left == runs_right { 1 } else { -1 };
            self.pieces[id].layers = layers;
            let is_shared = |next: &Piece| piece.side(next.right) == 0.0;
            if !(0..=1).contains(&layers) && !self.pieces.get(id + 1).is_some_and(is_shared) {
                let why = match layers {
                    2.. => "two parts overlap; merge them, or make the inner one a hole",
                    _ => {
                        "a hole lies outside its outline or in another hole, or a ring crosses \
                          itself; give each part a polygon of its own, with its outline first"
                    }
                };
                return Err(Error::input(format!("at {}, {why}", self.describe(piece.edge))));
            }
        }
        Ok(())
    }

    fn check_visits(&mut self, [x, y]: Point) -> Result<()> {
        self.visits.sort_unstable_by_key(|corner| (corner.ring, corner.at));
        match self.visits.windows(2).find(|pair| pair[0].ring == pair[1].ring) {
            None => Ok(()),
            Some(pair) => Err(Error::input(format!(
                "the polygon touches or crosses itself at ({x}, {y}), on {} and on {}; \
                 its outline may pass each point only once",
                self.describe(pair[0]),
                self.describe(pair[1])
            ))),
        }
    }

    fn check_apart(&self, lower: Option<u32>, upper: Option<u32>) -> Result<()> {
        let (Some(lower), Some(upper)) = (lower, upper) else {
            return Ok(());
        };
        let (a, b) = (&self.pieces[lower as usize], &self.pieces[upper as usize]);
        if !(a.separates(b) && b.separates(a)) {
            return Ok(());
        }
        let mut edges = [a.edge, b.edge];
        edges.sort_by_key(|edge| (edge.ring, edge.at));
        if a.edge.ring != b.edge.ring {
            let [first, second] = edges.map(|edge| self.describe(edge));
            return Err(Error::input(format!(
                "two rings overlap: {first} crosses {second}; merge them or move them apart"
            )));
        }
        Err(Error::input(format!(
            "the polygon crosses itself: {} crosses {}; list the vertices in order around the outline",
            self.describe(edges[0]),
            self.describe(edges[1])
        )))
    }

    fn ends(&self, edge: Corner) -> [Vertex; 2] {
        let (ring, at) = (&self.rings[edge.ring as usize], edge.at as usize);
        [ring[at], *ring.get(at + 1).unwrap_or(&ring[0])]
    }

    fn describe(&self, edge: Corner) -> String {
        match self.ends(edge) {
            [from, to] if from.line != to.line => {
                format!("the edge from line {} to line {}", from.line, to.line)
            }
            [from, to] => {
                format!("the edge from {:?} to {:?} on line {}", from.point, to.point, from.line)
            }
        }
    }
}

/// A sum that keeps what each addition rounds away (Knuth's two-sum).
#[derive(Default)]
struct CompensatedSum {
    sum: f64,
    lost: f64,
}

impl CompensatedSum {
    fn add(&mut self, term: f64) {
        let sum = self.sum + term;
        let taken = sum - self.sum;
        self.lost += (self.sum - (sum - taken)) + (term - taken);
        self.sum = sum;
    }

    fn total(&self) -> f64 {
        self.sum + self.lost
    }
}
