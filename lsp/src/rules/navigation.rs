//! Go to definition.

use std::sync::Arc;

use tiaowen_engine::{Pack, Rules};
use tiaowen_lang::check::Symbol;
use tiaowen_lang::program::{Callee, ScriptId};
use tiaowen_lang::{File, Span};
use tower_lsp::lsp_types::Location;

use crate::rules::file::RuleFile;

pub fn definition(view: &RuleFile, offset: usize) -> Option<Location> {
    let (rules, program) = (&view.loaded.analysis().rules, view.program);
    let declares = |script: &tiaowen_lang::program::Script| {
        [script.provenance.site, script.path_site]
            .iter()
            .any(|site| site.file == view.file && site.span.touches(offset))
    };
    if let Some(script) = program.scripts.iter().position(declares) {
        let (file, calls) = in_script(rules, ScriptId::new(script))?;
        let defines = |span: &Span| file.text[..span.start].trim_end().ends_with("fn");
        return view.workspace.location(file, calls.into_iter().find(defines).unwrap_or_default());
    }
    match view.symbol_at(offset)?.0 {
        Symbol::Pack(pack) => view.workspace.location(rules.pack(pack).file(Pack::MANIFEST)?, Span::default()),
        symbol => {
            let site = symbol.declaration(program)?;
            view.workspace.location(&program[site.file].file, site.span)
        }
    }
}

/// A script's Rhai file, and each place there that defines or calls its function.
pub fn in_script(rules: &Rules, id: ScriptId) -> Option<(&Arc<File>, Vec<Span>)> {
    let program = rules.program();
    let name = crate::describe::name(program, Symbol::Callable(Callee::Script(id)));
    let file = rules.pack(program[program[id].path_site.file].pack).file(&program[id].path)?;
    Some((file, crate::script::calls(&file.text, name)))
}
