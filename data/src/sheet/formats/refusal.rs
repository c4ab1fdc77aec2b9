//! Why a file is not read. One of a kind that holds no cells is named for what it is.

use tiaowen_lang::{Diagnostic, Text, text};

/// What stops the reader of a format.
#[derive(Debug)]
pub enum Failure {
    /// With the parser's own words.
    Damaged(String),
    Unreadable(Unreadable),
    /// One that already names its file, such as a limit.
    Refused(Diagnostic),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unreadable {
    Pdf,
    Picture,
    Drawing,
    OldWord,
    RichText,
    Slides,
    Archive,
    Lock,
    Password,
    /// A web page whose sheets are in files beside it.
    Frames,
    MarkupWithoutTables,
    DocumentWithoutTables,
}

const OPENINGS: &[(&[u8], Unreadable)] = &[
    (b"%PDF-", Unreadable::Pdf),
    (b"\x89PNG", Unreadable::Picture),
    (b"\xff\xd8\xff", Unreadable::Picture),
    (b"GIF8", Unreadable::Picture),
    (b"II*\0", Unreadable::Picture),
    (b"MM\0*", Unreadable::Picture),
    (b"{\\rtf", Unreadable::RichText),
    (b"Rar!\x1a", Unreadable::Archive),
    (b"7z\xbc\xaf", Unreadable::Archive),
    (b"\x1f\x8b", Unreadable::Archive),
];

impl Unreadable {
    /// What a file's first bytes, or for a lock its name, show it to be.
    pub fn by_opening(bytes: &[u8], file: &str) -> Option<Self> {
        let name = file.rsplit('/').next().unwrap_or(file);
        if (name.starts_with("~$") || name.starts_with(".~")) && bytes.len() < 1024 || is_owner_record(bytes) {
            return Some(Self::Lock);
        }
        if matches!(bytes, [b'A', b'C', b'1', b'0', _, _, 0, ..]) {
            return Some(Self::Drawing);
        }
        OPENINGS.iter().find(|(opening, _)| bytes.starts_with(opening)).map(|&(_, unreadable)| unreadable)
    }

    pub fn refusal(self, file: &str) -> Diagnostic {
        let (Text { zh, en }, help) = (self.description(), self.advice());
        Diagnostic::error("sheet", text!("{file} {zh}", "{file} {en}")).help(help)
    }

    fn description(self) -> Text {
        match self {
            Self::Pdf => text!("是 PDF 文件，其中没有可读取的单元格", "is a PDF, which has no cells to read"),
            Self::Picture => text!("是图片，不是表格", "is a picture, not a sheet"),
            Self::Drawing => text!("是 CAD 图纸，不是表格", "is a CAD drawing, not a sheet"),
            Self::OldWord => text!("是旧版 Word 文档（.doc）", "is a Word document in the old .doc format"),
            Self::RichText => text!("是 RTF 文档", "is an RTF document"),
            Self::Slides => text!("是演示文稿，不是表格", "is a presentation, not a sheet"),
            Self::Archive => text!("是压缩包，不是工作簿", "is an archive of files, such as a zip, and no workbook"),
            Self::Lock => text!(
                "是办公软件打开文件时生成的锁定文件，其中没有记录",
                "is the lock file that an office program keeps beside an open file, and holds no records"
            ),
            Self::Password => text!("设有打开密码", "is protected by a password"),
            Self::Frames => text!(
                "是网页框架，各工作表在它旁边的文件夹中",
                "is the frame of a web page, whose sheets are in a folder beside it"
            ),
            Self::MarkupWithoutTables => {
                text!("是网页或 XML，其中没有表格", "is a web page or XML with no table in it")
            }
            Self::DocumentWithoutTables => {
                text!("是 Word 文档，其中没有表格", "is a Word document with no table in it")
            }
        }
    }

    fn advice(self) -> Text {
        match self {
            Self::OldWord | Self::RichText => text!("请用 Word 或 WPS 另存为 docx", "open it and save it as docx"),
            Self::Archive => text!("请先解压，再写明其中的表格文件", "unpack it, and name the sheet that is in it"),
            Self::Lock => text!("请写明原文件，其名称不以 ~$ 开头", "name the file itself, whose name has no ~$"),
            Self::Password => text!("请去掉密码后另存一份", "save a copy without the password"),
            Self::Frames => text!(
                "请写明文件夹中的 sheet001.htm，或另存为 xlsx",
                "name sheet001.htm in that folder, or save it as xlsx"
            ),
            _ => text!(
                "请向出具方索取原始表格，或把数据录入 xlsx 或 CSV",
                "ask for the sheet that it was made from, or enter its table in xlsx or CSV"
            ),
        }
    }
}

/// Office's lock file is of a fixed size, and opens with the length of its user's name.
fn is_owner_record(bytes: &[u8]) -> bool {
    matches!(bytes.len(), 162 | 165) && (1..0x36).contains(&bytes[0]) && bytes[1] != 0 && bytes[0x37] == 0
}

impl Failure {
    pub fn damaged(reason: impl ToString) -> Self {
        Self::Damaged(reason.to_string())
    }

    pub fn refusal(self, file: &str) -> Diagnostic {
        match self {
            Self::Refused(error) => error,
            Self::Unreadable(unreadable) => unreadable.refusal(file),
            Self::Damaged(reason) => {
                let message = text!(
                    "{file} 已损坏或不完整，无法作为工作簿读取",
                    "{file} cannot be read as a workbook ({reason})"
                );
                let help = text!("请用 Excel 或 WPS 打开后另存为 xlsx", "open it and save it again as xlsx");
                Diagnostic::error("sheet", message).help(help)
            }
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Refused(error)
    }
}

impl From<Unreadable> for Failure {
    fn from(unreadable: Unreadable) -> Self {
        Self::Unreadable(unreadable)
    }
}
