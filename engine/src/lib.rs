//! Evaluates tiaowen packs over facts, with verdicts and traces.
