//! Reports, as bytes or as files.

use std::path::Path;

use tiaowen_engine::Errors;
use tiaowen_lang::{Diagnostic, Language, text};
use tiaowen_report::{Medium, render};

use crate::files::{Existing, refuse_special, write_whole};
use crate::{Checked, Review, Work};

impl Checked {
    /// A web page, a Word calculation book or an Excel workbook, as the bytes of its file.
    pub fn report(&self, medium: Medium, language: Language) -> Result<Vec<u8>, Errors> {
        let progress = |done, total| (self.review().progress)(Work::Writing, done, total);
        render(self.outcome(), medium, language, &progress).map_err(|error| {
            Diagnostic::error("write", text!("无法生成报告（{error}）", "the report cannot be made ({error})")).into()
        })
    }

    /// Writes the report that the file's extension names: `.html`, `.docx` or `.xlsx`.
    /// It is written whole or not at all, and never over a file that the project was read from.
    pub fn write_report(&self, path: impl AsRef<Path>, language: Language) -> Result<(), Errors> {
        let (path, medium) = (path.as_ref(), medium_of(path.as_ref())?);
        self.review().write_output(path, || self.report(medium, language))
    }
}

impl Review {
    /// Writes the bytes that `make` gives, whole or not at all. It refuses any file that the project was read from.
    pub fn write_output(&self, path: &Path, make: impl FnOnce() -> Result<Vec<u8>, Errors>) -> Result<(), Errors> {
        refuse_special(path)?;
        if self.input_files().any(|input| same_file::is_same_file(input, path).unwrap_or(false)) {
            let path = path.display();
            let message = text!(
                "{path} 是本工程的输入文件，不能用报告覆盖",
                "{path} is an input of this project, and is not written over"
            );
            let help = text!("请换一个文件名", "choose another name");
            return Err(Diagnostic::error("output", message).help(help).into());
        }
        write_whole(path, &make()?, Existing::Replace)
    }
}

/// The kind of report that a file name ends in.
pub fn medium_of(path: &Path) -> Result<Medium, Diagnostic> {
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "html" | "htm" => Ok(Medium::Html),
        "docx" => Ok(Medium::Word),
        "xlsx" => Ok(Medium::Excel),
        _ => {
            let path = path.display();
            let message =
                text!("无法从 {path} 的扩展名得知报告的格式", "the extension of {path} names no kind of report");
            let help = text!(
                "请用 .html（网页）、.docx（Word）或 .xlsx（Excel）",
                "end it in .html, .docx (Word) or .xlsx (Excel)"
            );
            Err(Diagnostic::error("output", message).help(help))
        }
    }
}
