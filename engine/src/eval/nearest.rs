//! Each point's nearest neighbour, by a k-d tree that is kept in the order of a slice.

type Point = [f64; 3];

/// So few points are simply all tried.
const LEAF: usize = 8;

#[derive(Clone, Copy)]
struct Node {
    point: Point,
    /// Its place among the points as they were given.
    place: u32,
    /// The axis that it divides the points around it on.
    axis: u8,
}

/// Calls `pair` with the place of each point and that of the nearest other.
pub(super) fn each(points: Vec<Point>, mut pair: impl FnMut(usize, usize)) {
    let mut nodes: Vec<_> = points.into_iter().zip(0..).map(|(point, place)| Node { point, place, axis: 0 }).collect();
    arrange(&mut nodes);
    for from in &nodes {
        let mut best = (f64::INFINITY, None);
        search(&nodes, from, &mut best);
        best.1.into_iter().for_each(|other| pair(from.place as usize, other as usize));
    }
}

/// Puts the median on the widest axis in the middle, and does the same on each side.
fn arrange(nodes: &mut [Node]) {
    if nodes.len() <= LEAF {
        return;
    }
    let (mut low, mut high) = (nodes[0].point, nodes[0].point);
    for (node, axis) in nodes.iter().flat_map(|node| (0..3).map(move |axis| (node, axis))) {
        (low[axis], high[axis]) = (low[axis].min(node.point[axis]), high[axis].max(node.point[axis]));
    }
    let axis = (0..3).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
    let (before, median, after) =
        nodes.select_nth_unstable_by(nodes.len() / 2, |a, b| a.point[axis].total_cmp(&b.point[axis]));
    median.axis = axis as u8;
    arrange(before);
    arrange(after);
}

/// `best` is the least squared distance so far, and the point at it.
fn search(nodes: &[Node], from: &Node, best: &mut (f64, Option<u32>)) {
    let mut consider = |node: &Node| {
        let squared: f64 = node.point.iter().zip(from.point).map(|(a, b)| (a - b) * (a - b)).sum();
        if squared < best.0 && node.place != from.place {
            *best = (squared, Some(node.place));
        }
    };
    if nodes.len() <= LEAF {
        return nodes.iter().for_each(consider);
    }
    let (before, median, after) = (&nodes[..nodes.len() / 2], &nodes[nodes.len() / 2], &nodes[nodes.len() / 2 + 1..]);
    consider(median);
    let gap = from.point[median.axis as usize] - median.point[median.axis as usize];
    let (near, far) = if gap < 0.0 { (before, after) } else { (after, before) };
    search(near, from, best);
    if gap * gap < best.0 {
        search(far, from, best);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_tree_finds_what_trying_every_pair_finds() {
        let scatter = |n: u64, by: u64| (n * by % 1009) as f64;
        let points: Vec<_> =
            (0..500).map(|n| [scatter(n * n, 37), scatter(n, 411), 0.0]).chain([[5.0; 3]; 20]).collect();
        let apart = |a: usize, b: usize| (0..3).map(|axis| (points[a][axis] - points[b][axis]).powi(2)).sum::<f64>();
        let mut paired = 0;
        super::each(points.clone(), |one, other| {
            let least = (0..points.len()).filter(|&b| b != one).map(|b| apart(one, b)).fold(f64::INFINITY, f64::min);
            assert_eq!((apart(one, other), one != other), (least, true));
            paired += 1;
        });
        assert_eq!(paired, points.len());
    }
}
