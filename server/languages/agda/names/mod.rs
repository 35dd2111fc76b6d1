//! What names stand for, and which are in scope.

pub mod directives;
pub mod disputes;
pub mod entity;
pub mod environment;
pub mod module;
pub mod unread;
