//! `--help` in Chinese.

use clap::builder::{Resettable, StyledStr};
use clap::{Arg, ArgAction, Command};

const COMMANDS: &[(&str, &str)] = &[
    ("tiaowen", "按标准逐条复核工程"),
    ("open", "打开工作台：在浏览器中完成整个复核"),
    ("manual", "打开使用手册：给复核人员的，或给标准维护人员的"),
    ("check", "按工程所用的标准检查它"),
    ("explain", "列出一条的全部计算过程"),
    ("report", "写出网页、Word 计算书、Excel 工作簿或各种表式"),
    ("doc", "写出规则包的规则说明书，供不读代码的人审阅"),
    ("solve", "反求：一个输入取多少，与它有关的检查才能满足"),
    ("sign", "列出等人确认的事项，或记录签认、偏离理由"),
    ("init", "新建工程（带注释的工程文件和 Excel 模板，或一个工作簿），或新建规则包"),
    ("inputs", "列出一本标准的输入项，或一个工程还缺的输入项"),
    ("test", "运行规则文件中的算例"),
    ("packs", "列出已安装的规则包；给出工程时，另列它旁边的和它所用的"),
    ("coverage", "列出标准的每一条如何处理、依据什么，以及对存疑之处的理解"),
    ("diff", "比较一个工程的两次报审；或按含义比较规则包的两个版本，或规则包与它的修订"),
    ("vendor", "把工程所用的规则包复制到它旁边的 packs/ 中并锁定"),
    ("zip", "算例全部通过后，把规则包打成一个 zip 文件，以便交付"),
    ("lint", "查找表中的空档、未用的名称、没有算例的检查和缺少的译文"),
    ("fmt", "整理规则文件的格式"),
    ("completions", "输出命令行的补全脚本"),
    ("lsp", "为编辑器提供语言服务（LSP）"),
];

/// By command and by flag or placeholder. The first that fits is taken, and an empty command fits all.
const ARGUMENTS: &[(&str, &str, &str)] = &[
    ("open", "no-browser", "不打开浏览器，只在第一行输出地址"),
    ("open", "port", "使用 127.0.0.1 的这个端口；不给则任取一个空闲的"),
    ("manual", "maintainer", "改为给编写规则包的人的手册"),
    ("manual", "output", "不打开，只写入这个文件，以 .html 结尾"),
    ("explain", "clause", "条号，可写成 条号、条号/检查 或 规则包:条号"),
    ("explain", "subject", "对象的编号或完整路径；不给则取最不利的几个"),
    ("solve", "subject", "输入所属的对象；只有一个时可以不给"),
    ("solve", "for", "要反求的数值输入项，用名称或中文名"),
    (
        "report",
        "form",
        "改为写出规则包声明的这种表式，如 lot（检验批记录）、comments（审查意见单）、notice（监理通知单）",
    ),
    ("report", "since", "按这份较早的报审（工程或保存的记录）填写审查意见单的复核栏"),
    ("doc", "PACK", "规则包的代号（可加 @版本）、文件夹或 zip 文件"),
    ("doc", "output", "要写的文件，以 .html 或 .docx 结尾"),
    ("doc", "since", "标出相对于这个较早版本的改动"),
    ("report", "output", "要写的文件，以 .html、.docx 或 .xlsx 结尾"),
    ("check", "save", "另存一份审查记录，供 tiaowen diff 与下次报审比较"),
    ("sign", "CLAUSE", "要签认的条文，可写成 条号、条号/检查 或 规则包:条号；不给则列出等人确认的事项"),
    ("sign", "by", "签认人"),
    ("sign", "evidence", "签认的依据，如报告的编号"),
    ("sign", "fails", "签认为不符合"),
    ("sign", "departure", "不作签认，而记录不按“宜”或“可”执行的理由"),
    ("sign", "subject", "只对工程之下的这个对象；可以重复；不给则为全部等着的"),
    ("sign", "date", "签认的日期；不给则为今天"),
    ("init", "given", "已知的输入项，写成 名称=值；因它而用不到的项不再列出；可以重复"),
    ("init", "workbook", "把整个工程写成一个 Excel 工作簿"),
    ("init", "DIR", "工程的文件夹；不给则为当前文件夹"),
    ("init", "standard", "标准的代号（见 tiaowen packs）或它的文件夹；可以重复"),
    ("init", "stage", "检查到哪个阶段；不给则为验收"),
    ("init", "pack", "不建工程，而在此文件夹中新建规则包"),
    ("inputs", "STANDARD|PROJECT", "标准的代号或文件夹，或工程文件或它的文件夹"),
    ("inputs", "stage", "只列出到这个阶段为止所需的"),
    ("test", "mutate", "另把每个数值略作改动、每个比较反过来，列出没有算例察觉的改动"),
    ("coverage", "PACK", "规则包的代号（可加 @版本）或文件夹，或存放规则包的文件夹"),
    ("diff", "OLD", "上次的工程，或 check --save 存下的记录；或规则包的代号（可加 @版本）或文件夹"),
    ("diff", "NEW", "与它比较的工程或规则包"),
    ("diff", "project", "比较规则包时，另列出这个工程中随之改变的结果"),
    ("diff", "all", "列出全部改动和对象，而不只是前几个"),
    ("vendor", "update", "不管原有的锁定：取允许的最新版本，以及 packs/ 中现有的规则包"),
    ("zip", "PACK", "规则包的文件夹"),
    ("zip", "output", "要写的文件；不给则为 代号-版本.zip"),
    ("fmt", "PATH", "规则文件、规则包，或存放它们的文件夹"),
    ("fmt", "check", "不作改动；有文件需要整理时以 1 退出"),
    ("completions", "shell", "命令行的种类"),
    ("", "PROJECT", "工程文件，或它所在的文件夹"),
    ("", "PATH", "规则包，或存放规则包的文件夹"),
    ("", "pack", "另载入此文件夹或 zip 文件中的规则包；可以重复"),
    ("", "clause", "只检查这一条或这一节，如 4.2；可以重复"),
    ("", "stage", "检查到这个阶段，而不按工程文件"),
    ("", "all", "列出全部结果和数值"),
    ("", "summary", "只给出各项的个数"),
    ("", "help", "显示帮助"),
    ("", "version", "显示版本"),
    ("", "format", "结果的格式"),
    ("", "lang", "结果和报错所用的语言；不给则随系统"),
];

const EXIT_CODES: &[(&str, &str)] = &[
    ("check", "0 满足；1 不满足；2 文件读不了，或有检查出错；3 未发现不满足，但有待定"),
    ("report", "写出报告即为 0，不论结论如何；否则为 2"),
    ("solve", "0 有解；1 无解；3 因缺少其他资料而无法判定"),
];

/// What a command's help ends with, if not its exit codes.
const REMARKS: &[(&str, &str)] =
    &[("sign", "所记的内容与有关的资料绑定，资料一旦改动即失效。这只用于发现改动，不是电子签名。")];

fn find(table: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    table.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
}

fn argument_help(command: &str, argument: &Arg) -> Option<&'static str> {
    let placeholder = argument.get_value_names().and_then(<[_]>::first).map(|name| name.as_str());
    let names = [argument.get_long().or(placeholder), argument.is_positional().then(|| argument.get_id().as_str())];
    ARGUMENTS
        .iter()
        .find(|entry| [command, ""].contains(&entry.0) && names.contains(&Some(entry.1)))
        .map(|entry| entry.2)
}

/// What an option may be and what it is by default, which clap would add in English.
fn values_of(argument: &Arg) -> String {
    let values: Vec<_> = argument.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
    let default = argument.get_default_values().first().map(|value| format!("；不给则为 {}", value.display()));
    match values.join("、") {
        values if values.is_empty() || !argument.get_action().takes_values() => String::new(),
        values => format!("（可选 {values}{}）", default.unwrap_or_default()),
    }
}

/// The same command, with its descriptions in Chinese.
pub fn in_chinese(command: Command) -> Command {
    let name = command.get_name().to_owned();
    let english = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let examples: String = english
        .lines()
        .filter(|line| line.starts_with("  ") && line.contains("tiaowen"))
        .flat_map(|line| ["\n", line])
        .collect();
    let exits = find(EXIT_CODES, &name).map(|codes| format!("\n\n退出码：{codes}"));
    let exits = exits.or_else(|| find(REMARKS, &name).map(|remark| format!("\n\n{remark}"))).unwrap_or_default();
    // clap's own flags cannot be reworded, only replaced.
    let flag = |name: &'static str, short, action| Arg::new(name).long(name).short(short).action(action);
    let version = command.get_version().map(|_| flag("version", 'V', ArgAction::Version));
    // Under a heading of our own, clap would put them in the order of their names.
    let mut places = 0..;
    command
        .disable_help_flag(true)
        .disable_version_flag(true)
        .arg(flag("help", 'h', ArgAction::Help))
        .args(version)
        .about(find(COMMANDS, &name))
        .help_template("{about}\n\n用法：{usage}\n\n{all-args}{after-help}")
        .subcommand_help_heading("命令")
        .after_help(format!("示例：{examples}{exits}"))
        .mut_args(|argument| {
            let (help, heading) =
                (argument_help(&name, &argument), if argument.is_positional() { "参数" } else { "选项" });
            let help = help.map(|help| format!("{help}{}", values_of(&argument)));
            let place = places.next().filter(|_| argument.is_positional());
            let argument = if let Some(place) = place { argument.display_order(place) } else { argument };
            let takes_values = argument.get_action().takes_values();
            let argument = argument.hide_possible_values(takes_values).hide_default_value(takes_values);
            argument.help(Resettable::from(help.map(StyledStr::from))).long_help(None).help_heading(heading)
        })
        .mut_subcommands(in_chinese)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn every_command_and_argument_is_translated() {
        for command in super::in_chinese(crate::args::Cli::command()).get_subcommands() {
            assert!(command.get_about().is_some(), "{command}");
            for argument in command.get_arguments().filter(|argument| !argument.is_hide_set()) {
                assert!(argument.get_help().is_some(), "{command} {}", argument.get_id());
            }
        }
    }
}
