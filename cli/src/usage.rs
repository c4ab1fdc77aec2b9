//! Mistakes in the arguments, in Chinese. clap words them only in English.

use clap::error::{ContextKind, ContextValue, Error, ErrorKind};
use tiaowen_lang::printable;

/// What to print for a mistake, or for help.
pub fn in_chinese(error: &Error) -> String {
    let part = |kind| match error.get(kind) {
        Some(ContextValue::Strings(several)) => printable(&several.join("、")).into_owned(),
        Some(one) => printable(&one.to_string()).into_owned(),
        None => String::new(),
    };
    let (argument, value, prior) =
        (part(ContextKind::InvalidArg), part(ContextKind::InvalidValue), part(ContextKind::PriorArg));
    let mistake = match error.kind() {
        ErrorKind::DisplayHelp | ErrorKind::DisplayVersion | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            // clap lets nothing reword its own `help` command.
            return error.to_string().replace("Print this message or the help of the given subcommand(s)", "显示帮助");
        }
        ErrorKind::InvalidValue if value.is_empty() => format!("{argument} 后面缺少它的值"),
        ErrorKind::InvalidValue | ErrorKind::ValueValidation => format!("{argument} 不能取“{value}”"),
        ErrorKind::UnknownArgument if argument.starts_with('-') => format!("没有 {argument} 这个选项"),
        ErrorKind::UnknownArgument => format!("多了参数“{argument}”；路径中有空格时，请加上引号"),
        ErrorKind::InvalidSubcommand => format!("没有“{}”这个命令", part(ContextKind::InvalidSubcommand)),
        ErrorKind::MissingSubcommand => "缺少命令".to_owned(),
        ErrorKind::MissingRequiredArgument => format!("缺少 {argument}"),
        ErrorKind::ArgumentConflict if prior == argument => format!("{argument} 只能给一次"),
        ErrorKind::ArgumentConflict => format!("{argument} 不能与 {prior} 同时使用"),
        ErrorKind::TooManyValues => format!("{argument} 不需要“{value}”"),
        ErrorKind::TooFewValues | ErrorKind::WrongNumberOfValues => format!("{argument} 的值个数不对"),
        ErrorKind::InvalidUtf8 => "参数中有无法识别的字符".to_owned(),
        _ => format!("参数 {argument} 有误"),
    };
    let near = [ContextKind::SuggestedArg, ContextKind::SuggestedSubcommand, ContextKind::SuggestedValue].map(part);
    let usage = part(ContextKind::Usage);
    let lines = [
        ("错误：", mistake.as_str()),
        ("  可选：", &part(ContextKind::ValidValue)),
        ("  相近的有：", &near.concat()),
        ("用法：", usage.trim_start_matches("Usage:").trim()),
    ];
    let said: String =
        lines.iter().filter(|(_, what)| !what.is_empty()).map(|(head, what)| format!("{head}{what}\n")).collect();
    said + "加 --help 可看说明。\n"
}
