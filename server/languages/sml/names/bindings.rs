//! The values and modules that a text declares, and the modules that it opens.
//!
//! They are wanted only to tell a value from an infix identifier that was declared out of sight. So
//! a module is known by the last part of its name, and has all the values of those that it mentions.

use rustc_hash::FxHashSet;

use crate::languages::sml::lexer::{SmlKind, Token, is_symbol};
use crate::syntax::OpenBrackets;
use crate::syntax::TokenKind;
use crate::syntax::after_bracket;

#[derive(Default, Hash)]
pub struct Bindings {
    /// Those in the `let` of an expression are left out, since typing there would make the scope again.
    pub values: Vec<Value>,
    pub modules: Vec<Module>,
    /// The modules that it opens, at any depth.
    pub opened: Vec<Box<str>>,
    /// The names in its fixity declarations.
    pub with_fixity: Vec<Box<str>>,
}

#[derive(Debug, Hash)]
pub struct Module {
    pub name: Box<str>,
    /// The modules that it is made from, matches, opens or includes.
    pub mentions: Vec<Box<str>>,
}

pub struct Value {
    pub name: Box<str>,
    pub offset: u32,
    pub manner: Manner,
    /// An index into `Bindings::modules`.
    pub module: Option<usize>,
}

/// The offset is left out, so that typing before a value changes no fingerprint.
impl std::hash::Hash for Value {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (&self.name, self.manner, self.module).hash(state);
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Manner {
    /// `fun f x`, which cannot be written if `f` is infix.
    Bare,
    /// `fun op f x` or `fun x f y`.
    AsInfix,
    /// `val f : t` in a signature, which is written alike whether `f` is infix or not.
    Specified,
}

/// A block or bracket that is open.
#[derive(Clone, Copy, Default)]
struct Level {
    is_bracket: bool,
    is_expression: bool,
    is_signature: bool,
    /// The module whose values are declared here.
    owner: Option<usize>,
    /// The module whose declaration is under way here.
    declaring: Option<usize>,
    /// The keyword that an `and` repeats.
    keyword: Option<SmlKind>,
}

impl Bindings {
    pub fn of(text: &str, tokens: &[Token]) -> Bindings {
        Bindings::read(text, tokens, false)
    }

    /// The bare names that an item declares, also in the `let` of an expression.
    pub fn local_names(text: &str, tokens: &[Token]) -> Names {
        Bindings::read(text, tokens, true).bare().map(|value| value.name.clone()).collect()
    }

    fn read(text: &str, tokens: &[Token], takes_locals: bool) -> Bindings {
        let mut search = BindingSearch {
            text,
            tokens,
            takes_locals,
            found: Bindings::default(),
            level: Level::default(),
            outer: Vec::new(),
        };
        (0..tokens.len()).for_each(|index| search.read(index));
        search.found
    }

    /// A fixity belongs to a spelling, so one binding with no `op` shows that none came from outside,
    /// unless the text's own `nonfix` may be what allows it.
    pub fn bare(&self) -> impl Iterator<Item = &Value> {
        let with_fixity: FxHashSet<_> = self.with_fixity.iter().collect();
        self.values.iter().filter(move |value| value.manner == Manner::Bare && !with_fixity.contains(&value.name))
    }

    pub fn has_only_plain_values(&self) -> bool {
        self.with_fixity.is_empty() && self.modules.is_empty() && self.opened.is_empty()
    }

    /// The values at top level, and then those of each module, that its users can take as nonfix.
    pub fn exported(&self) -> (Names, Vec<Names>) {
        let with_fixity: FxHashSet<_> = self.with_fixity.iter().collect();
        let mut top_level = Names::default();
        let mut of_modules = vec![Names::default(); self.modules.len()];
        for value in &self.values {
            // With no fixity in the file, `op` betrays one from outside.
            let counts = if with_fixity.contains(&value.name) {
                value.module.is_some()
            } else {
                value.manner != Manner::AsInfix
            };
            if counts {
                value.module.map_or(&mut top_level, |module| &mut of_modules[module]).insert(value.name.clone());
            }
        }
        (top_level, of_modules)
    }
}

pub type Names = FxHashSet<Box<str>>;

struct BindingSearch<'r> {
    text: &'r str,
    tokens: &'r [Token],
    takes_locals: bool,
    found: Bindings,
    level: Level,
    outer: Vec<Level>,
}

impl BindingSearch<'_> {
    fn kind_at(&self, index: usize) -> Option<SmlKind> {
        self.tokens.get(index).map(|token| token.kind)
    }

    fn skips_values(&self) -> bool {
        self.level.is_expression && !self.takes_locals
    }

    fn last_part(&self, index: usize) -> Box<str> {
        self.text[self.tokens[index].span].rsplit('.').next().unwrap_or_default().into()
    }

    fn read(&mut self, index: usize) {
        let kind = self.tokens[index].kind;
        let before = index.checked_sub(1).and_then(|before| self.kind_at(before));
        match kind {
            _ if kind.opens_bracket() || kind.opens_block() => self.enter(index),
            _ if kind.closes_bracket() && self.level.is_bracket => self.leave(),
            SmlKind::End => {
                while self.level.is_bracket {
                    self.leave();
                }
                self.leave();
            }
            // `where type` is part of a module's declaration.
            SmlKind::Type
                if matches!(before, Some(SmlKind::Reserved | SmlKind::And)) && self.level.declaring.is_some() => {}
            SmlKind::Semicolon => self.level.keyword = None,
            SmlKind::And => self.binding(index + 1),
            _ if kind.starts_declaration() => {
                self.level.keyword = Some(kind);
                self.level.declaring = None;
                self.binding(index + 1);
            }
            SmlKind::Name | SmlKind::LongName => self.name(index, before),
            SmlKind::Equals | SmlKind::Bar if self.level.keyword == Some(SmlKind::Datatype) => {
                self.first_name(index + 1)
            }
            _ => {}
        }
    }

    fn enter(&mut self, index: usize) {
        let kind = self.tokens[index].kind;
        let around = self.level;
        let is_of_module = around.declaring.is_some();
        self.outer.push(around);
        self.level = Level {
            is_bracket: kind.opens_bracket(),
            is_expression: around.is_expression || !is_of_module && (kind == SmlKind::Let || kind.opens_bracket()),
            is_signature: around.is_signature || kind == SmlKind::Sig,
            owner: around.declaring.or(around.owner),
            ..Level::default()
        };
        // The parameter in `functor F (X : S)`.
        if is_of_module && kind == SmlKind::Open && self.kind_at(index + 2) == Some(SmlKind::Colon) {
            self.module(index + 1);
        }
    }

    fn leave(&mut self) {
        self.level = self.outer.pop().unwrap_or_default();
    }

    fn name(&mut self, index: usize, before: Option<SmlKind>) {
        let Level { keyword, declaring, owner, is_expression, is_bracket, is_signature } = self.level;
        let mentioned_by = match keyword {
            Some(SmlKind::Fixity) => return self.found.with_fixity.push(self.last_part(index)),
            Some(SmlKind::Opening) => {
                if !is_signature {
                    self.found.opened.push(self.last_part(index));
                }
                if is_expression { None } else { owner }
            }
            _ if matches!(before, Some(SmlKind::Module | SmlKind::And | SmlKind::Type)) => None,
            None if is_bracket && !is_expression => declaring.or(owner),
            _ => declaring,
        };
        if let Some(module) = mentioned_by {
            let name = self.last_part(index);
            self.found.modules[module].mentions.push(name);
        }
    }

    /// `index` is that of the first token after a declaration's keyword or an `and`.
    fn binding(&mut self, index: usize) {
        let start = self.after_type_variables(index);
        match self.level.keyword {
            _ if self.skips_values() => {}
            Some(SmlKind::Module) => self.module(index),
            Some(SmlKind::Val) => self.pattern(start),
            Some(SmlKind::Fun) => self.head(start),
            // An exception, or a type, whose constructors follow.
            Some(SmlKind::Datatype) if !self.names_type(start) => self.first_name(start),
            _ => {}
        }
    }

    fn names_type(&self, index: usize) -> bool {
        self.kind_at(index + 1) == Some(SmlKind::Equals) && self.kind_at(index + 2) != Some(SmlKind::LongName)
    }

    fn after_type_variables(&self, index: usize) -> usize {
        let first = if self.kind_at(index) == Some(SmlKind::Open) { index + 1 } else { index };
        let has_variables = self.tokens.get(first).is_some_and(|token| self.text[token.span].starts_with('\''));
        if has_variables { after_bracket(self.tokens, index) } else { index }
    }

    fn module(&mut self, index: usize) {
        if self.kind_at(index) == Some(SmlKind::Name) {
            self.level.declaring = Some(self.found.modules.len());
            self.found.modules.push(Module { name: self.last_part(index), mentions: Vec::new() });
        }
    }

    fn head(&mut self, start: usize) {
        self.first_name(start);
        let operator_after = |operand: usize| after_bracket(self.tokens, operand.min(self.tokens.len()));
        match self.kind_at(start) {
            None | Some(SmlKind::Op) => {}
            Some(kind) => {
                let outside = operator_after(start);
                let inside = operator_after(start + 1);
                self.value(outside, Manner::AsInfix);
                if kind == SmlKind::Open {
                    self.value(inside, Manner::AsInfix);
                }
            }
        }
    }

    /// The variables up to the `=` or the first type.
    fn pattern(&mut self, start: usize) {
        let mut brackets = OpenBrackets::default();
        for index in start..self.tokens.len() {
            let kind = self.tokens[index].kind;
            let is_outside = brackets.are_closed_after(kind);
            if matches!(kind, SmlKind::Colon | SmlKind::Semicolon)
                || kind == SmlKind::Equals && is_outside
                || kind.starts_declaration()
            {
                return;
            }
            let before = self.tokens[index - 1].kind;
            let after = self.kind_at(index + 1);
            let is_label = !is_outside && after == Some(SmlKind::Equals);
            let is_between = before.ends_atom() && after.is_some_and(SmlKind::starts_atom);
            // Poly/ML takes `(++)` for `op ++`.
            let is_alone = before == SmlKind::Open && after == Some(SmlKind::Close);
            if !(is_label || is_between) {
                self.value(
                    index,
                    if before == SmlKind::Op || is_alone && self.is_symbolic(index) {
                        Manner::AsInfix
                    } else {
                        Manner::Bare
                    },
                );
            }
        }
    }

    fn is_symbolic(&self, index: usize) -> bool {
        self.text[self.tokens[index].span].starts_with(is_symbol)
    }

    fn first_name(&mut self, index: usize) {
        match self.kind_at(index) {
            Some(SmlKind::Op) => self.value(index + 1, Manner::AsInfix),
            _ => self.value(index, Manner::Bare),
        }
    }

    fn value(&mut self, index: usize, manner: Manner) {
        if self.skips_values() || self.kind_at(index) != Some(SmlKind::Name) {
            return;
        }
        let manner = match manner {
            Manner::Bare if self.level.is_signature && self.is_symbolic(index) => Manner::AsInfix,
            Manner::Bare if self.level.is_signature => Manner::Specified,
            _ => manner,
        };
        let offset = self.tokens[index].span.start;
        self.found.values.push(Value { name: self.last_part(index), offset, manner, module: self.level.owner });
    }
}
