//! The edges that start at each vertex, in a chart that is filled from right to left.

use super::EdgeId;
use std::ops::Range;

/// For each vertex, the empty edges and then those that start there.
pub(super) struct Starting {
    edges: Vec<EdgeId>,
    ranges: Vec<Range<usize>>,
    empties: usize,
    /// The vertex that is being filled.
    latest: usize,
}

impl Starting {
    /// For a sentence of `length` words. The chart's first edges are the empty ones.
    pub fn new(empties: usize, length: usize, capacity: usize) -> Starting {
        let mut edges = Vec::with_capacity(capacity + empties * length);
        edges.extend(0..empties as EdgeId);
        Starting {
            edges,
            ranges: vec![0..empties; length + 1],
            empties,
            latest: length,
        }
    }

    /// Goes on to another vertex.
    pub fn begin(&mut self, vertex: usize) {
        let first = self.edges.len();
        self.edges.extend(0..self.empties as EdgeId);
        self.ranges[vertex] = first..self.edges.len();
        self.latest = vertex;
    }

    /// Adds an edge that starts at the present vertex.
    pub fn add(&mut self, id: EdgeId) {
        self.edges.push(id);
        self.ranges[self.latest].end += 1;
    }

    #[inline]
    pub fn at(&self, vertex: usize) -> &[EdgeId] {
        &self.edges[self.ranges[vertex].clone()]
    }
}
