//! The clause language of tiaowen: parser, checker, formatter and lints.
