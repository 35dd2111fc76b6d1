//! Which notations hold where: declarations, modules and imports.

pub mod alternatives;
pub mod clash;
pub mod commands;
pub mod declaring;
pub mod in_force;
pub mod joined;
mod modifiers;
mod module_commands;
pub mod modules;
pub mod notation;
mod passed_on;
pub mod pattern;
mod plugin_commands;
mod visible;
pub mod walk;
pub mod words;
