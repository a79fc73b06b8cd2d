//! The chart: each edge is a bar over its words, inactive ones above them and active ones below.

use super::{CHARACTER, LINE, document, line, linked, moved, width_of};
use maud::{Markup, html};

const LANE: usize = LINE + 6;
const WORDS: usize = 2 * LINE + 8;

/// An edge as it is drawn. One over no words stands on its vertex, or before it if that is the first.
pub struct Bar {
    pub start: usize,
    pub end: usize,
    pub label: String,
    /// `used`, `active` or `chosen`, or several of them.
    pub class: String,
    pub url: Option<String>,
}

/// A bar's left and right end, and its distance from the words.
type Place = (usize, usize, usize);

/// Puts each bar beyond all the shorter ones that it overlaps, so that mothers lie outside their daughters.
fn lanes(bars: &[Bar], vertices: &[usize]) -> (Vec<Place>, usize) {
    let mut order: Vec<usize> = (0..bars.len()).collect();
    order.sort_by_key(|index| bars[*index].end - bars[*index].start);
    // Even places are vertices, odd ones words.
    let mut filled = vec![0; 2 * vertices.len()];
    let mut places = vec![(0, 0, 0); bars.len()];
    for index in order {
        let Bar {
            start, end, label, ..
        } = &bars[index];
        let half = width_of(label) / 2 + 4;
        let (from, to) = (vertices[*start], vertices[*end]);
        let (cells, left, right) = match (*start, *end) {
            (0, 0) => (0..1, from - 2 * half - 2, from - 2),
            _ if start == end => (2 * start..2 * start + 1, from - half, from + half),
            _ => (2 * start + 1..2 * end, from + 2, to - 2),
        };
        let lane = filled[cells.clone()].iter().copied().max().unwrap_or(0);
        filled[cells].fill(lane + 1);
        if start == end && *start > 0 {
            let beside = 2 * start - 1..2 * start + 2;
            for height in filled[beside].iter_mut() {
                *height = (*height).max(lane + 1);
            }
        }
        places[index] = (left, right, lane);
    }
    (places, filled.into_iter().max().unwrap_or(0))
}

/// A chart as one drawing, and as three: the edges above the words, the words, and the edges below.
pub struct Drawings {
    pub whole: Markup,
    pub bands: [Markup; 3],
}

/// The chart of a sentence.
pub fn chart(words: &[String], above: &[Bar], below: &[Bar]) -> Drawings {
    let all = || above.iter().chain(below);
    // An edge over no words stands out to both sides of its vertex, or into the margin.
    let mut overhangs = vec![CHARACTER; words.len() + 1];
    let mut margin = CHARACTER;
    for bar in all().filter(|bar| bar.start == bar.end) {
        let half = width_of(&bar.label) / 2 + 6;
        match bar.start {
            0 => margin = margin.max(2 * half),
            vertex => overhangs[vertex] = overhangs[vertex].max(half),
        }
    }
    let column = |(word, sides): (&String, &[usize])| {
        (width_of(word) + 3 * CHARACTER).max(sides[0] + sides[1])
    };
    let mut columns: Vec<usize> = words.iter().zip(overhangs.windows(2)).map(column).collect();
    for bar in all().filter(|bar| bar.start < bar.end) {
        let share = (width_of(&bar.label) + 2 * CHARACTER).div_ceil(bar.end - bar.start);
        for column in columns[bar.start..bar.end].iter_mut() {
            *column = (*column).max(share);
        }
    }
    let mut vertices = vec![margin];
    for column in columns.iter() {
        vertices.push(vertices[vertices.len() - 1] + column);
    }
    let (upper, lanes_above) = lanes(above, &vertices);
    let (lower, lanes_below) = lanes(below, &vertices);
    let base = lanes_above * LANE;
    let draw = |bar: &Bar, (left, right, _): Place, y: usize| {
        let label = line(
            (left + right - width_of(&bar.label)) / 2,
            y + 1,
            "",
            &bar.label,
        );
        let body =
            html! { rect x=(left) y=(y) width=(right - left) height=(LINE + 2) rx="5" {} (label) };
        html! { g class={ "box edge " (bar.class) } { (linked(&bar.url, body)) } }
    };
    let upper = html! { @for (bar, place) in above.iter().zip(upper) { (draw(bar, place, base - (place.2 + 1) * LANE)) } };
    let lower = html! { @for (bar, place) in below.iter().zip(lower) { (draw(bar, place, place.2 * LANE)) } };
    let middle = html! {
        @for (number, x) in vertices.iter().enumerate() {
            (line(x - width_of(&number.to_string()) / 2, 0, "faint", &number.to_string()))
        }
        @for (word, ends) in words.iter().zip(vertices.windows(2)) {
            (line((ends[0] + ends[1] - width_of(word)) / 2, 0, "italic", word))
        }
    };
    let width = vertices[words.len()] + overhangs[words.len()];
    let depth = lanes_below * LANE;
    let whole = html! { (upper) (moved(0, base + LINE / 2, middle.clone())) (moved(0, base + WORDS, lower.clone())) };
    Drawings {
        whole: document(width, base + WORDS + depth, whole),
        bands: [(base, upper), (LINE, middle), (depth, lower)]
            .map(|(height, body)| document(width, height, body)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_category_leaves_the_first_word_its_place() {
        let bar = |end| Bar {
            start: 0,
            end,
            label: "trace".into(),
            class: String::new(),
            url: None,
        };
        let (places, height) = lanes(&[bar(0), bar(1)], &[100, 200]);
        assert_eq!(height, 1);
        assert!(places[0].1 <= places[1].0);
    }
}
