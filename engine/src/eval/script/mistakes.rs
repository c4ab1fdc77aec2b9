//! What went wrong in a script, in both languages.

use rhai::{Dynamic, EvalAltResult, LexError, ParseErrorType, Position};
use tiaowen_lang::{Text, text};

use super::Failure;
use super::limits::{MAX_CALL_DEPTH, MAX_EXPRESSION_DEPTH, MAX_ITEMS, MAX_NAMES, MAX_STRING_BYTES};

/// A failure of one of the functions that scripts are given.
pub(super) fn thrown(why: Text) -> Failure {
    EvalAltResult::ErrorRuntime(Dynamic::from(why), Position::NONE).into()
}

fn too_large() -> Text {
    text!(
        "一个值超过 {MAX_ITEMS} 项或 {MAX_STRING_BYTES} 字节文字的上限",
        "a value is past the limit of {MAX_ITEMS} items, or {MAX_STRING_BYTES} bytes of text"
    )
}

/// Why a script does not compile. The English is Rhai's, except for limits.
pub(super) fn explain_syntax(mistake: &ParseErrorType) -> Text {
    use ParseErrorType::*;
    let zh = match mistake {
        ExprTooDeep => {
            return text!(
                "表达式嵌套超过 {MAX_EXPRESSION_DEPTH} 层的上限",
                "an expression nests past the limit of {MAX_EXPRESSION_DEPTH}"
            );
        }
        TooManyFunctions => {
            return text!("函数超过 {MAX_NAMES} 个的上限", "it is past the limit of {MAX_NAMES} functions");
        }
        LiteralTooLarge(..) => return too_large(),
        UnexpectedEOF => "脚本没有写完".into(),
        BadInput(LexError::UnexpectedInput(found)) if !found.is_ascii() => {
            format!("这里不应出现 `{found}`：名称和标点请用英文输入法")
        }
        BadInput(LexError::UnexpectedInput(found)) => format!("这里不应出现 `{found}`"),
        BadInput(LexError::UnterminatedString) => "引号没有闭合".into(),
        BadInput(LexError::MalformedNumber(found)) => format!("`{found}` 不是数"),
        BadInput(LexError::MalformedChar(_)) => "单引号中只能有一个字符，文字请用双引号".into(),
        BadInput(LexError::MalformedEscapeSequence(found)) => format!("没有转义符 `{found}`"),
        BadInput(LexError::MalformedIdentifier(found)) => format!("`{found}` 不能用作名称"),
        BadInput(LexError::ImproperSymbol(found, _)) | UnknownOperator(found) => format!("脚本中不能这样用 `{found}`"),
        Reserved(word) | ForbiddenVariable(word) => format!("`{word}` 是保留字，脚本中不能使用"),
        MissingToken(token, _) => format!("这里缺少 `{token}`"),
        MissingSymbol(_) => "这里缺少一个符号".into(),
        ExprExpected(_) => "这里缺少表达式".into(),
        VariableExpected => "这里应是变量名".into(),
        PropertyExpected => "这里应是属性名".into(),
        MismatchedType(..) => "这里的值类型不对".into(),
        MalformedIndexExpr(_) => "下标的写法不对".into(),
        DuplicatedProperty(name) | DuplicatedVariable(name) | VariableExists(name) | FnDuplicatedParam(_, name) => {
            format!("`{name}` 重复")
        }
        VariableUndefined(name) => format!("没有变量 `{name}`"),
        FnDuplicatedDefinition(name, count) => format!("已有带 {count} 个参数的函数 `{name}`"),
        FnMissingName => "函数缺少名称".into(),
        FnMissingParams(name) => format!("函数 `{name}` 缺少参数表"),
        FnMissingBody(_) => "函数缺少 `{ … }`".into(),
        WrongFnDefinition => "函数只能定义在文件顶层".into(),
        WrongDocComment => "文档注释后面应紧接函数".into(),
        WrongSwitchDefaultCase | WrongSwitchIntegerCase => "`switch` 各分支的次序不对".into(),
        WrongSwitchCaseCondition => "`switch` 的这个分支不能带条件".into(),
        AssignmentToConstant(_) => "不能给常量赋值".into(),
        AssignmentToInvalidLHS(_) => "等号左边不能被赋值；比较请写 `==`".into(),
        LoopBreak => "`break` 和 `continue` 只能用在循环中".into(),
        _ => "这一行的写法不对".into(),
    };
    Text::new(zh, mistake.to_string())
}

/// The innermost cause of a failure, and the innermost line that is known.
pub(super) fn explain(mut failure: EvalAltResult) -> (Text, Option<usize>) {
    let line = failure.position().line();
    failure.set_position(Position::NONE);
    let why = match failure {
        EvalAltResult::ErrorInFunctionCall(_, _, inner, _) => {
            let (why, inner_line) = explain(*inner);
            return (why, inner_line.or(line));
        }
        EvalAltResult::ErrorStackOverflow(_) => {
            text!("调用嵌套超过 {MAX_CALL_DEPTH} 层的上限", "its calls nest past the limit of {MAX_CALL_DEPTH}")
        }
        EvalAltResult::ErrorDataTooLarge(..) => too_large(),
        EvalAltResult::ErrorTooManyVariables(_) => {
            text!("变量超过 {MAX_NAMES} 个的上限", "it is past the limit of {MAX_NAMES} variables")
        }
        EvalAltResult::ErrorTerminated(why, _) | EvalAltResult::ErrorRuntime(why, _) => reason_given(why),
        other => Text::new(in_chinese(&other), other.to_string()),
    };
    (why, line)
}

/// What was thrown: one text for both languages, or `["中文", "English"]`.
fn reason_given(thrown: Dynamic) -> Text {
    let given = match thrown.clone().into_array().as_deref() {
        Ok([zh, en]) if zh.is_string() && en.is_string() => Text::new(zh.to_string(), en.to_string()),
        _ => thrown.clone().try_cast().unwrap_or_else(|| Text::same(thrown.to_string().trim())),
    };
    if given.is_empty() {
        text!("它用 `throw` 中止，但没有写明原因", "it stopped with a `throw` that gives no reason")
    } else {
        given
    }
}

fn in_chinese(failure: &EvalAltResult) -> String {
    use EvalAltResult::*;
    match failure {
        ErrorVariableNotFound(name, _) => format!("没有变量 `{name}`"),
        ErrorPropertyNotFound(name, _) => format!("没有属性 `{name}`"),
        ErrorIndexNotFound(index, _) => format!("没有下标 `{index}`"),
        ErrorFunctionNotFound(call, _) => format!("没有函数 `{call}`，或它不接受这些类型的参数"),
        ErrorMismatchDataType(wanted, found, _) | ErrorMismatchOutputType(wanted, found, _) => {
            format!("这里应是{}，而它是{}", type_in_chinese(wanted), type_in_chinese(found))
        }
        ErrorIndexingType(..) => "这个值不能取下标".into(),
        ErrorArrayBounds(length, index, _) => format!("下标 {index} 越界：数组只有 {length} 项"),
        ErrorStringBounds(length, index, _) => format!("下标 {index} 越界：文字只有 {length} 个字符"),
        ErrorBitFieldBounds(_, index, _) => format!("对整数取下标 {index} 越界"),
        ErrorFor(_) => "`for` 不能遍历这个值".into(),
        ErrorDataRace(name, _) => format!("`{name}` 正被使用，闭包不能同时改动它"),
        ErrorAssignmentToConstant(..) | ErrorNonPureMethodCallOnConstant(..) => "不能改动常量".into(),
        ErrorDotExpr(..) => "这个值没有这个属性".into(),
        ErrorArithmetic(why, _) if why.contains("by zero") => "除数为零".into(),
        ErrorArithmetic(why, _) if why.contains("overflow") => "整数超出了可计算的范围".into(),
        ErrorArithmetic(why, _) if why.contains("parsing") => "这段文字不是数".into(),
        ErrorArithmetic(..) => "运算对这些数没有定义".into(),
        ErrorParsing(mistake, _) => explain_syntax(mistake).zh,
        _ => "这一行无法执行".into(),
    }
}

fn type_in_chinese(name: &str) -> &str {
    match name {
        "i64" => "整数",
        "f64" => "小数",
        "bool" => "真假值",
        "string" => "文字",
        "char" => "字符",
        "array" => "数组",
        "map" => "对象",
        "()" => "空值",
        other => other,
    }
}
