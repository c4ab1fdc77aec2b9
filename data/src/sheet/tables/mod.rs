//! A header and the rows below it to records.
//!
//! [`plan`] makes a [`layout`] of the header. For each row, [`statistics`] gathers the rows of one record, [`row_kind`]
//! tells a record from anything else, and [`fill`] adds it to the [`table`]; [`bulk`] does the same for long runs of
//! plain rows. [`finish`] then does what needs the whole table.

pub mod bulk;
pub mod column;
pub mod fill;
pub mod finish;
pub mod form;
mod groups;
mod ids;
pub mod layout;
pub mod plan;
mod readings;
pub mod records;
mod restarts;
pub mod row_kind;
pub mod statistics;
pub mod table;
mod times;
