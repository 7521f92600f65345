//! The random networks and the brute force of `tests/design`, for the tests that need a search's tuning.

#[path = "../../../tests/design/networks.rs"]
#[allow(dead_code, clippy::field_reassign_with_default, reason = "it is written for callers outside the crate")]
pub(in crate::design) mod networks;
#[path = "../../../tests/design/oracle.rs"]
pub(in crate::design) mod oracle;
#[path = "../../../tests/design/planned_oracle.rs"]
pub(in crate::design) mod planned_oracle;
