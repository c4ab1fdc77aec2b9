//! What the commands for a pack's maintainer print, each as text and as JSON.

pub mod mutation;
