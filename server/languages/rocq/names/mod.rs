//! Which notations hold where: declarations, modules and imports.

pub mod clash;
pub mod commands;
pub mod declaring;
pub mod in_force;
mod modifiers;
mod module_commands;
pub mod modules;
pub mod notation;
pub mod pattern;
pub mod walk;
pub mod words;
