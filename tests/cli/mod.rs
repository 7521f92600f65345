//! What all commands have in common.

mod conventions;
mod site_rules;
