//! Whether a design's map draws each part where the network has it.

use crate::gis::streets::Ground;
use crate::graph::Streets;
use crate::model::{Node, Point, Problem};

pub(super) enum Part {
    Link([Node; 2]),
    /// With what to call it.
    Point(&'static str, Node),
}

impl Part {
    /// The fault, if `shape` is not its own. A link that has no street is left to the checker.
    pub(super) fn misplaced(
        self,
        shape: &[Point],
        problem: &Problem,
        streets: &Streets<'_>,
        ground: &Ground,
    ) -> Option<String> {
        let (own, name, place): (Vec<Vec<Point>>, _, _) = match self {
            Self::Point(kind, node) => {
                (vec![vec![problem.position(node)?]], format!("{kind} {}", problem.label(node)), "node")
            }
            Self::Link([from, to]) => {
                let arcs = streets.indexed(from).iter().filter(|way| way.0 == to);
                let name = format!("link from {} to {}", problem.label(from), problem.label(to));
                (arcs.filter_map(|way| problem.shape(way.1 as usize, from)).collect(), name, "street")
            }
        };
        let distance = own.iter().map(|own| ground.apart(shape, own)).reduce(f64::min)?;
        (distance > ground.leeway).then(|| {
            format!("the {name} has been moved: its geometry is {} from its {place}", ground.ruler.show(distance))
        })
    }
}
