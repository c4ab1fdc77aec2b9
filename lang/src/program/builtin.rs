//! The functions that the language has.

macro_rules! builtins {
    (reserved { $($old:ident $old_word:literal),* } free { $($new:ident $new_word:literal),* }
     implied { $($(#[$doc:meta])* $implied:ident $sign:literal),* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin { $($old,)* $($new,)* $($(#[$doc])* $implied,)* }

        impl Builtin {
            /// Those that can be called by name. The others stand for what is written in another way.
            pub const ALL: &[Self] = &[$(Self::$old,)* $(Self::$new,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$old => $old_word,)* $(Self::$new => $new_word,)* $(Self::$implied => $sign,)* }
            }

            /// Whether no pack may use its name. Every other gives way to a pack's own function, table or script.
            pub fn is_reserved(self) -> bool {
                matches!(self, $(Self::$old)|*)
            }
        }
    };
}

builtins! {
    reserved {
        Abs "abs", Sqrt "sqrt", Ceil "ceil", Floor "floor", Ln "ln", Exp "exp", Sin "sin", Cos "cos", Tan "tan",
        Atan "atan", Min "min", Max "max", Low "low", High "high", Sum "sum", Mean "mean", Count "count"
    }
    free {
        Round "round", Log10 "log10", Asin "asin", Acos "acos", Remainder "remainder",
        Product "product", Median "median", Stdev "stdev", Cv "cv", TrimmedMean "trimmed_mean", Smallest "smallest", Largest "largest",
        Contains "contains", StartsWith "starts_with", EndsWith "ends_with",
        Date "date", Month "month", Clock "clock", HasValue "has_value"
    }
    implied {
        /// A date plus some months.
        MonthsLater "+",
        /// A date minus some months.
        MonthsEarlier "-",
        /// In an empirical formula, the bare number of a quantity. The second argument is 1 of the unit.
        NumberIn "number in",
        /// An empirical formula, and 1 of the unit of its result.
        Empirical "empirical",
        /// A table's cell that is a dash.
        Dash "dash"
    }
}

impl Builtin {
    pub fn parse(word: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|one| one.name() == word)
    }

    /// Whether it takes any number of values, in any order, where a list stands for all its items.
    pub fn is_statistic(self) -> bool {
        use Builtin::*;
        matches!(self, Min | Max | Sum | Mean | Count | Product | Median | Stdev | Cv) || self.takes_rank()
    }

    /// Whether a whole number comes before its values.
    pub fn takes_rank(self) -> bool {
        matches!(self, Self::TrimmedMean | Self::Smallest | Self::Largest)
    }
}
