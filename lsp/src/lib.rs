//! The language server for tiaowen rule files and project files.
