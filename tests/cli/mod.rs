//! What all commands have in common.

mod conventions;
mod folders;
mod settings;
mod site_rules;
