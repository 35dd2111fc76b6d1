//! Reads the commands that make and open modules.

use super::words::{Tokens, pairs_opened_by};
use crate::engine::descent::{Class, Lexeme};

/// An `Import` or an `Export`.
#[derive(Clone, Copy)]
pub struct Opening {
    pub is_export: bool,
    pub filter: Filter,
}

/// What an import brings, as in `Import -(notations) M`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Filter {
    pub notations: bool,
    pub tactic_notations: bool,
    pub options: bool,
    /// Names have no category, so only an import that lists what it leaves out brings them.
    pub names: bool,
}

impl Filter {
    pub const EVERYTHING: Filter = Filter { notations: true, tactic_notations: true, options: true, names: true };

    pub fn and(self, other: Filter) -> Filter {
        Filter {
            notations: self.notations && other.notations,
            tactic_notations: self.tactic_notations && other.tactic_notations,
            options: self.options && other.options,
            names: self.names && other.names,
        }
    }
}

/// `F A B with Module X := C`
pub struct ModuleExpression<'t> {
    pub head: Lexeme<'t>,
    pub arguments: Vec<Lexeme<'t>>,
    /// The inner modules that it replaces, each with its replacement.
    pub replaced: Vec<[Lexeme<'t>; 2]>,
}

pub struct Parameter<'t> {
    pub name: &'t str,
    pub opening: Option<Opening>,
    pub signature: std::rc::Rc<ModuleExpression<'t>>,
}

pub struct ModuleHeader<'t> {
    pub name: Lexeme<'t>,
    pub is_type: bool,
    pub opening: Option<Opening>,
    pub parameters: Vec<Parameter<'t>>,
    /// After `:`. It hides all else.
    pub signature: Option<ModuleExpression<'t>>,
    /// The parts after `:=`. `None` if sentences follow, up to an `End`.
    pub body: Option<Vec<ModuleExpression<'t>>>,
}

/// `Some(None)` if neither word comes next.
pub fn opening(tokens: &mut Tokens) -> Option<Option<Opening>> {
    let is_export = tokens.eat("Export");
    if !is_export && !tokens.eat("Import") {
        return Some(None);
    }
    let is_negated = tokens.eat("-");
    let mut filter = Filter::EVERYTHING;
    if tokens.eat("(") {
        let listed = tokens.rest_of_pair()?;
        let brings = |category: &str| listed.iter().any(|token| token.text == category) != is_negated;
        filter = Filter {
            notations: brings("notations"),
            tactic_notations: brings("ltac.notations"),
            options: brings("options"),
            names: is_negated,
        };
    }
    Some(Some(Opening { is_export, filter }))
}

/// After the word `Module`.
pub fn header(mut tokens: Tokens<'_>, is_declared: bool) -> Option<ModuleHeader<'_>> {
    let is_type = tokens.eat("Type");
    let own_opening = opening(&mut tokens)?;
    let name = tokens.take(Class::Name)?;
    let mut parameters = Vec::new();
    while tokens.eat("(") {
        let opening = opening(&mut tokens)?;
        let names: Vec<_> = std::iter::from_fn(|| tokens.take(Class::Name)).collect();
        tokens.expect(":")?;
        let signature = std::rc::Rc::new(expression(&mut tokens)?);
        tokens.expect(")")?;
        parameters.extend(names.iter().map(|name| Parameter {
            name: name.text,
            opening,
            signature: signature.clone(),
        }));
    }
    let signature = if tokens.eat(":") { Some(expression(&mut tokens)?) } else { None };
    // These only check.
    while tokens.eat("<:") {
        expression(&mut tokens)?;
    }
    let body = if tokens.eat(":=") {
        Some(included(tokens)?)
    } else {
        tokens.expect(".")?;
        is_declared.then(Vec::new)
    };
    Some(ModuleHeader { name, is_type, opening: own_opening, parameters, signature, body })
}

/// `A <+ B.`
pub fn included(mut tokens: Tokens<'_>) -> Option<Vec<ModuleExpression<'_>>> {
    let mut parts = vec![expression(&mut tokens)?];
    while tokens.eat("<+") {
        parts.push(expression(&mut tokens)?);
    }
    tokens.expect(".").map(|()| parts)
}

fn expression<'t>(tokens: &mut Tokens<'t>) -> Option<ModuleExpression<'t>> {
    let mut names = Vec::new();
    let mut replaced = Vec::new();
    let mut open = 0;
    tokens.eat("!");
    loop {
        if let Some(name) = tokens.name() {
            names.push(name);
        } else if tokens.eat("(") {
            open += 1;
        } else if open > 0 && tokens.eat(")") {
            open -= 1;
        } else if tokens.eat("with Module") {
            let inner = tokens.name()?;
            tokens.expect(":=")?;
            replaced.push([inner, tokens.name()?]);
        } else if tokens.eat("with Definition") {
            skip_definition(tokens)?;
        } else if tokens.eat("[") {
            while tokens.bump()?.text != "]" {}
        } else {
            let (&head, arguments) = names.split_first()?;
            return Some(ModuleExpression { head, arguments: arguments.to_vec(), replaced });
        }
    }
}

/// `t := term`, which ends before the next word of the module's own grammar.
fn skip_definition(tokens: &mut Tokens) -> Option<()> {
    let mut open = 0;
    let mut awaited_definitions = 1;
    loop {
        match tokens.peek() {
            "with" | "<:" | "<+" | ")" | "." if open == 0 => return Some(()),
            ":=" if open == 0 && awaited_definitions == 0 => return Some(()),
            ":=" if open == 0 => awaited_definitions -= 1,
            "let" | "fix" | "cofix" if open == 0 => awaited_definitions += 1,
            "match" | "{|" | "{" | "@{" => open += 1,
            "end" | "}" => open -= 1,
            _ => {}
        }
        open += pairs_opened_by(&tokens.bump()?);
    }
}
