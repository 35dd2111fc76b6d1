//! Each identifier's fixity at each place, and the values that are in sight.

pub mod basis;
pub mod bindings;
pub mod events;
pub mod fixity;
mod layers;
pub mod outline;
pub mod sight;
