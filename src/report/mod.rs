//! Results for people: summaries, pictures, what-if tables and charts, and the folders that hold them.

pub(crate) mod folder;
pub(crate) mod junit;
mod money;
mod picture;
pub(crate) mod summary;
mod sweep;

pub use folder::{write_design_folder, write_run_folder};
pub use picture::{Picture, PictureFormat};
pub use summary::{RunSummary, SitingSummary, design_summary};
pub use sweep::{sweep_chart, sweep_csv, sweep_json};
