//! What the report's scripts know. Amounts go as text, because JavaScript's numbers would round them.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::markup::grouped;
use super::panel::Panel;
use super::position::Position;
use super::scene::Scene;
use crate::exchange::design::customers::LEFT_OUT;
use crate::exchange::design::rows::Concentrator;
use crate::model::{Customer, Length, Level, Node, PricedLink, Service, Site, SiteRule};
use crate::support::wording::counted;

/// A home keeps no more of its own attributes, nor a longer one, so that the page stays small.
const MOST_ATTRIBUTES: usize = 12;
const LONGEST_ATTRIBUTE: usize = 120;

pub(super) fn of(scene: &Scene<'_>) -> Value {
    let first = &scene.panels[0];
    // Designs mostly share their nodes, which are then stored once.
    let panel = |(index, panel): (usize, &Panel<'_>)| {
        let is_shared = index > 0 && panel.positions == first.positions && panel.problem.sites == first.problem.sites;
        json!({ "nodes": (!is_shared).then(|| nodes(scene, panel)), "design": design(scene, panel) })
    };
    json!({
        "size": scene.size,
        "boldness": scene.boldness,
        "ground": scene.ground,
        "panels": scene.panels.iter().enumerate().map(panel).collect::<Value>(),
    })
}

fn hundredths<'a>(positions: impl IntoIterator<Item = &'a Position>) -> Value {
    positions.into_iter().flatten().map(|value| (value * 100.0).round() as i64).collect()
}

fn nodes(scene: &Scene<'_>, panel: &Panel<'_>) -> Value {
    let (problem, scale) = (panel.problem, panel.problem.scale);
    let demanding = problem.demands.iter().enumerate().filter(|(_, demand)| demand.0 > 0);
    let rule = |site: &Site| match site.rule {
        _ if site.is_built => "Built already",
        SiteRule::Optional => "",
        SiteRule::Required => "Required site",
        SiteRule::Forbidden => "Forbidden site",
    };
    let site =
        |(node, site): (&Node, &Site)| json!([node.index(), [rule(site), site.cost.map(|cost| panel.money(cost))]]);
    let mut streets = BTreeMap::<&str, Vec<Value>>::new();
    for (index, arc) in problem.arcs.iter().enumerate().filter(|&(index, _)| !problem.street_name(index).is_empty()) {
        let bends = hundredths(&scene.bends(panel, index, arc.from));
        streets.entry(problem.street_name(index)).or_default().push(json!([arc.from.index(), arc.to.index(), bends]));
    }
    json!({
        "hundredths": hundredths(&panel.positions),
        "names": problem.names,
        "demands": demanding.map(|(node, &demand)| json!([node, grouped(scale.show_demand(demand))])).collect::<Value>(),
        "sites": problem.sites.iter().map(site).collect::<Value>(),
        "streets": Vec::from_iter(streets),
        "keys": problem.survey().map_or(&[][..], |survey| &survey.attributes.keys),
    })
}

fn design(scene: &Scene<'_>, panel: &Panel<'_>) -> Value {
    let scale = panel.problem.scale;
    let link = |(index, &PricedLink { level, root, link, arc, length, cost }): (usize, &PricedLink)| {
        let cables = panel.cables.get(index).filter(|text| !text.is_empty()).map(|text| format!(", in {text}"));
        json!([
            link.from.index(),
            link.to.index(),
            (level == Level::Local).then_some(root.index()),
            grouped(scale.show_demand(link.flow)) + &cables.unwrap_or_default(),
            panel.length(length),
            panel.money(cost),
            hundredths(&scene.bends(panel, arc, link.from)),
            panel.problem.street_name(arc)
        ])
    };
    let counts = Service::count_by_concentrator(&panel.services);
    let concentrator = |&Concentrator { tree, size, .. }: &Concentrator<'_>| {
        let (load, size) = (grouped(scale.show_demand(tree.load)), size.map(|size| grouped(size.capacity)));
        let homes = counted(counts.get(&tree.root).copied().unwrap_or(0), "customer");
        json!([tree.root.index(), panel.short_label(tree.root), load, size, homes])
    };
    json!({
        "centres": panel.centres.iter().map(|centre| centre.0.index()).collect::<Value>(),
        "concentrators": panel.concentrators.iter().map(concentrator).collect::<Value>(),
        "homes": homes(scene, panel),
        "links": panel.links.iter().enumerate().map(link).collect::<Value>(),
    })
}

/// Every customer, served or not: where it is, its node, id, demand and attributes, and then what the design does for it.
fn homes(scene: &Scene<'_>, panel: &Panel<'_>) -> Value {
    let (problem, survey) = (panel.problem, panel.problem.survey());
    let attributes = |row: u32| -> Value {
        let cells = survey.map_or(&[][..], |survey| survey.attributes.rows.get(row as usize)).iter();
        cells
            .filter(|cell| cell.1.len() <= LONGEST_ATTRIBUTE)
            .take(MOST_ATTRIBUTES)
            .map(|it| json!([it.0, &*it.1]))
            .collect()
    };
    let home = |node: Node, mapped: Option<&Customer>, outcome: [Value; 5]| -> Value {
        let demand = problem.demand_of(node, mapped);
        let at = mapped.and_then(|it| scene.place(it.point)).map(|position| hundredths([&position]));
        let id = mapped.map(|it| &*it.id).filter(|&id| id != problem.label(node));
        let own = [json!(at), json!(node.index()), json!(id), json!(grouped(demand))];
        own.into_iter().chain([attributes(mapped.map_or(u32::MAX, |it| it.attributes))]).chain(outcome).collect()
    };
    let unserved = |reason: Option<&str>| [Value::Null, Value::Null, Value::Null, Value::Null, json!(reason)];
    let served = panel.services.iter().map(|it: &Service<'_>| {
        let [path, drop, total] = [it.path_length, it.drop, it.total_length].map(|length| panel.length(length));
        let drop = (it.drop > Length(0)).then_some(drop);
        home(it.node, it.mapped, [json!(it.concentrator.index()), json!(path), json!(drop), json!(total), Value::Null])
    });
    let left_out = panel.left_out.iter().map(|&(node, mapped)| home(node, mapped, unserved(Some(LEFT_OUT))));
    let without_design = problem.customers().filter(|_| panel.design.is_none());
    let beyond = survey.into_iter().flat_map(|survey| &survey.unserved).filter_map(|it| {
        let own = [
            hundredths([&scene.place(it.point)?]),
            Value::Null,
            json!(&*it.id),
            Value::Null,
            attributes(it.attributes),
        ];
        Some(own.into_iter().chain(unserved(Some(&it.reason))).collect())
    });
    served
        .chain(left_out)
        .chain(without_design.map(|(node, mapped)| home(node, mapped, unserved(None))))
        .chain(beyond)
        .collect()
}
