//! Typed text to the value of an input, or what is wrong with it.

use tiaowen_engine::{Datum, admits};
use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::{Choice, ChoiceValue, Input, Vocabulary};
use tiaowen_lang::{Diagnostic, Dimension, Text, Unit, misspelt, text};

use super::advice::{self, Advice};
use super::number::parse_mix;
use super::{Decimal, Moment, Quantity, fold, narrow, unit_for};

/// What the text's surroundings say about it.
#[derive(Clone, Copy, Default)]
pub struct Context<'c> {
    /// The unit of a number that has none.
    pub unit: Option<&'c Unit>,
    pub decimal: Decimal,
    /// The year of a date that has none.
    pub year: Option<i16>,
}

/// Why text is not a value. It has no place yet.
pub struct Fault {
    pub error: Diagnostic,
    /// What was probably meant.
    pub meant: Option<String>,
}

impl Fault {
    fn new(code: &'static str, message: Text) -> Box<Self> {
        Box::new(Self { error: Diagnostic::error(code, message), meant: None })
    }

    fn help(mut self: Box<Self>, help: Text) -> Box<Self> {
        self.error.help = Some(Box::new(help));
        self
    }

    fn advised(self: Box<Self>, Advice { help, meant }: Advice) -> Box<Self> {
        self.help(help).meant(meant)
    }

    fn meant(mut self: Box<Self>, meant: Option<String>) -> Box<Self> {
        self.meant = meant;
        self
    }
}

pub fn read_value<'t>(
    vocabulary: &Vocabulary,
    input: &Input,
    typed: &'t str,
    context: Context,
) -> Result<Datum<'t>, Box<Fault>> {
    let (plain, name, label) = (narrow(typed), &input.name, &input.label.zh);
    let not_a = |zh: &str, en: &str| {
        let typed = shortened(typed);
        Fault::new(
            "value",
            text!("{label} `{name}` 应是{zh}，而不是 `{typed}`", "`{name}` must be {en}, not `{typed}`"),
        )
    };
    let number = match &input.ty {
        Type::Text => return Ok(Datum::Text(typed.trim())),
        Type::Bool => return yes_or_no(&plain).map(Datum::Bool).ok_or_else(|| not_a("“是”或“否”", "yes or no")),
        Type::Choice(choice) => return choose(&vocabulary[*choice], input, &plain).map(Datum::Choice),
        Type::Number(unit) if unit.is_ratio() => {
            parse_mix(&plain, context.decimal).ok_or_else(|| not_a("比例，如 2:8", "a ratio such as 2:8"))?
        }
        Type::Number(shown) => match Quantity::split(&plain, context.decimal) {
            Some(quantity) => in_si(vocabulary, &quantity, input, shown, context.unit, &plain)?,
            None => return Err(not_a("一个数", "a number")),
        },
        _ => {
            let help = text!(
                "请先写年份，如 2026-04-14 08:05、2026年4月14日，或只写 8:05",
                "write the year first, as in 2026-04-14 08:05, or a time alone, as in 8:05"
            );
            let moment = Moment::parse(&plain, context.year);
            moment.ok_or_else(|| not_a("明确的日期或时间", "an unambiguous date or time").help(help))?.seconds()
        }
    };
    admits(input, number).map_err(|why| Fault::new("impossible", why))?;
    Ok(Datum::Number(number))
}

/// Text short enough to quote in a message.
pub fn shortened(text: &str) -> String {
    let text = text.trim();
    text.char_indices().nth(40).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

pub fn yes_or_no(typed: &str) -> Option<bool> {
    match fold(typed).as_str() {
        "true" | "yes" | "y" | "1" | "是" | "有" | "真" | "√" | "✓" | "✔" => Some(true),
        "false" | "no" | "n" | "0" | "否" | "不是" | "无" | "假" | "×" | "✗" | "✘" => Some(false),
        _ => None,
    }
}

fn in_si(
    vocabulary: &Vocabulary,
    quantity: &Quantity,
    input: &Input,
    shown: &Unit,
    around: Option<&Unit>,
    typed: &str,
) -> Result<f64, Box<Fault>> {
    let (Quantity { number, unit: written, .. }, name, label) = (quantity, &input.name, &input.label.zh);
    let unit = match around {
        Some(unit) if written.is_empty() => Some(unit.clone()),
        _ => unit_for(vocabulary, written, shown.dimension()),
    };
    match unit {
        Some(unit) if unit.dimension() == shown.dimension() => Ok(unit.to_si(*number)),
        Some(unit) if unit.dimension() == Dimension::NONE && written.is_empty() => {
            let message = text!("{label} `{name}` 的 {number} 没有单位", "`{name}` is {number}, with no unit");
            Err(Fault::new("no-unit", message).advised(advice::on_bare_number(input, shown, *number)))
        }
        Some(unit) => {
            let (Text { zh, en }, Text { zh: got_zh, en: got_en }) =
                (shown.dimension().describe(), unit.dimension().describe());
            let message = text!(
                "{label} `{name}` 是{zh}，而 `{typed}` 是{got_zh}",
                "`{name}` is {en}, but `{typed}` is {got_en}"
            );
            Err(Fault::new("dimension", message).advised(advice::on_wrong_unit(shown, *number, written)))
        }
        None => {
            let (typed, written) = (shortened(typed), shortened(written));
            let message = text!(
                "{label} `{name}` 的 `{typed}` 无法识别：`{written}` 不是单位",
                "`{typed}` cannot be read for `{name}`: `{written}` is not a unit"
            );
            Err(Fault::new("unit", message).advised(advice::on_wrong_unit(shown, *number, &written)))
        }
    }
}

fn spellings(value: &ChoiceValue) -> impl Iterator<Item = &str> {
    std::iter::once(value.name.as_str()).chain(value.label.spellings(&value.also))
}

/// A choice without what Chinese writes in two ways: `梅花型布置` is `梅花形`.
fn loosely_spelt(typed: &str) -> String {
    let folded = fold(typed).replace('型', "形").replace('粘', "黏");
    ["布置", "排列"].iter().find_map(|ending| folded.strip_suffix(ending)).unwrap_or(&folded).to_owned()
}

fn choose(choice: &Choice, input: &Input, typed: &str) -> Result<u32, Box<Fault>> {
    let values = &choice.values;
    let alike = |plain: fn(&str) -> String| {
        let typed = plain(typed);
        (0..values.len()).filter(move |&at| spellings(&values[at]).any(|one| plain(one) == typed))
    };
    let loosely = || if let [only] = alike(loosely_spelt).collect::<Vec<_>>()[..] { Some(only) } else { None };
    if let Some(position) = alike(str::to_owned).next().or_else(|| alike(fold).next()).or_else(loosely) {
        return Ok(position as u32);
    }
    let (name, label, typed) = (&input.name, &input.label.zh, shortened(typed));
    // One Chinese character or one digit makes another choice, so only a misspelt name is guessed at.
    let is_word = typed.is_ascii() && !typed.contains(|c: char| c.is_ascii_digit());
    let meant = misspelt(&typed, values.iter().map(|value| value.name.as_str())).filter(|_| is_word);
    let zh = values.iter().map(|value| format!("{}（{}）", value.label.zh, value.name)).collect::<Vec<_>>().join("、");
    let en = values.iter().map(|value| value.name.as_str()).collect::<Vec<_>>().join(", ");
    let help = match meant {
        Some(near) => text!("是否想写 `{near}`？可选：{zh}", "did you mean `{near}`? The choices are: {en}"),
        None => text!("可选：{zh}", "the choices are: {en}"),
    };
    let message = text!("{label} `{name}` 不能取 `{typed}`", "`{typed}` is not a choice for `{name}`");
    Err(Fault::new("choice", message).help(help).meant(meant.map(str::to_owned)))
}
