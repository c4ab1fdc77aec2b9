//! Reads project files and site records into tiaowen facts.
