//! The parts that the page, the calculation book and the workbook share.

pub(super) mod acceptance;
mod basis;
mod inputs;
mod open;
mod summary;
pub(super) mod unmet;
pub(super) mod values;
mod working;
