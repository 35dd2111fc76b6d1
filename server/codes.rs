//! The diagnostic codes. Their names are a contract with users' scripts.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    MissingParens,
    Syntax,
    BadDeclaration,
    RedundantParens,
    MisleadingSpacing,
    LevelTolerance,
    UnresolvedImport,
    TooComplex,
    RunawayComment,
    MergeConflict,
    UnusableRule,
    InheritedLevel,
    NoLevel,
    StrayComma,
    Regrouped,
    FixityChanged,
    BadSettings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

impl Code {
    const ALL: [Code; 17] = [
        Code::MissingParens,
        Code::Syntax,
        Code::BadDeclaration,
        Code::RedundantParens,
        Code::MisleadingSpacing,
        Code::LevelTolerance,
        Code::UnresolvedImport,
        Code::TooComplex,
        Code::RunawayComment,
        Code::MergeConflict,
        Code::UnusableRule,
        Code::InheritedLevel,
        Code::NoLevel,
        Code::StrayComma,
        Code::Regrouped,
        Code::FixityChanged,
        Code::BadSettings,
    ];

    pub fn is_name(name: &str) -> bool {
        Code::ALL.iter().any(|code| code.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Code::MissingParens => "missing-parens",
            Code::Syntax => "syntax",
            Code::BadDeclaration => "bad-declaration",
            Code::RedundantParens => "redundant-parens",
            Code::MisleadingSpacing => "misleading-spacing",
            Code::LevelTolerance => "level-tolerance",
            Code::UnresolvedImport => "unresolved-import",
            Code::TooComplex => "too-complex",
            Code::RunawayComment => "runaway-comment",
            Code::MergeConflict => "merge-conflict",
            Code::UnusableRule => "unusable-rule",
            Code::InheritedLevel => "inherited-level",
            Code::NoLevel => "no-level",
            Code::StrayComma => "stray-comma",
            Code::Regrouped => "regrouped",
            Code::FixityChanged => "fixity-changed",
            Code::BadSettings => "bad-settings",
        }
    }

    pub fn severity(self) -> Severity {
        match self {
            Code::MissingParens | Code::Syntax | Code::BadDeclaration | Code::BadSettings => Severity::Error,
            Code::MisleadingSpacing
            | Code::LevelTolerance
            | Code::Regrouped
            | Code::TooComplex
            | Code::RunawayComment
            | Code::InheritedLevel
            | Code::StrayComma
            | Code::NoLevel => Severity::Warning,
            Code::UnresolvedImport | Code::MergeConflict | Code::UnusableRule | Code::FixityChanged => {
                Severity::Information
            }
            Code::RedundantParens => Severity::Hint,
        }
    }
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Information => "information",
            Severity::Hint => "hint",
        }
    }
}
