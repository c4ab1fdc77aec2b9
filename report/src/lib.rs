//! Renders tiaowen results as text, JSON, HTML, Word and Excel.
