//! A network's Steiner tree problem in SteinLib's STP format.

use std::io::{self, Write};

use crate::model::{Problem, Rule};

/// The terminals are the centre and the nodes with demand, whose revenues are their prizes.
pub(in crate::exchange) fn write(problem: &Problem, out: &mut dyn Write) -> io::Result<()> {
    let centre = problem.parameters.centre;
    writeln!(out, "33D32945 STP File, STP Format Version 1.0\n")?;
    writeln!(out, "SECTION Graph\nNodes {}\nEdges {}", problem.node_count(), problem.arcs.len())?;
    for arc in &problem.arcs {
        writeln!(out, "E {} {} {}", arc.from, arc.to, problem.scale.show_length(arc.length))?;
    }
    // The first terminal is the centre to any reader, while few take a Root in an undirected graph.
    let others = problem.nodes().filter(|&node| node != centre && problem.demands[node.index()].0 > 0);
    let terminals: Vec<_> = [centre].into_iter().chain(others).collect();
    writeln!(out, "END\n\nSECTION Terminals\nTerminals {}", terminals.len())?;
    for node in terminals {
        match problem.revenue(node) {
            _ if node == centre && problem.has(Rule::Revenue) => writeln!(out, "RootP {node}")?,
            Some(prize) if problem.has(Rule::Revenue) => writeln!(out, "TP {node} {}", problem.scale.show_cost(prize))?,
            _ => writeln!(out, "T {node}")?,
        }
    }
    if !problem.geometry.points.is_empty() {
        writeln!(out, "END\n\nSECTION Coordinates")?;
        for (node, point) in problem.nodes().zip(&problem.geometry.points) {
            point.map_or(Ok(()), |point| writeln!(out, "DD {node} {} {}", point.x, point.y))?;
        }
    }
    writeln!(out, "END\n\nEOF")
}

/// What the format leaves out of this problem, if anything.
pub(in crate::exchange) fn loss(problem: &Problem) -> Option<String> {
    let (parameters, scale) = (problem.parameters, problem.scale);
    let is_priced_by_length = parameters.max_concentrators == 0
        && parameters.local.variable == 0
        && Some(parameters.local.fixed) == 10_i64.checked_pow(scale.fixed_price());
    let has_sizes = problem.demands.iter().any(|&demand| demand.0 > 0 && scale.show_demand(demand) != 1.into());
    let parts = [
        ("NMED and the prices", !is_priced_by_length),
        ("the sizes of the demands", has_sizes),
        ("names", !problem.names.is_empty()),
    ];
    let lost = parts.into_iter().filter(|(_, is_lost)| *is_lost).map(|(what, _)| what.to_owned());
    let lost: Vec<_> =
        lost.chain(problem.rules().filter(|&rule| rule != Rule::Revenue).map(|rule| rule.to_string())).collect();
    (!lost.is_empty()).then(|| format!("STP holds only the Steiner tree problem, and leaves out {}", lost.join("; ")))
}
