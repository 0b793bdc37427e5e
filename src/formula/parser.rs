//! Recursive descent from `or` down to a number. Only nesting recurses, and it is limited.

use std::f64::consts::{E, PI};

use super::lexer::{self, Lexeme, Token};
use super::mistake::{Mistake, Parsed};
use super::operation::{FUNCTIONS, Operation, POWER};
use super::program::{Operand, Program};
use super::{MAX_LEVELS, MAX_VARIABLES};
use crate::base::text::quoted;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Number,
    Condition,
}

#[derive(Clone, Copy)]
struct Term {
    operand: Operand,
    kind: Kind,
}

impl Term {
    fn number(operand: Operand) -> Self {
        Self { operand, kind: Kind::Number }
    }

    fn condition(operand: Operand) -> Self {
        Self { operand, kind: Kind::Condition }
    }
}

struct Parser<'a> {
    lexemes: Vec<Lexeme<'a>>,
    next: usize,
    level: usize,
    program: Program,
}

type Rule<'a> = fn(&mut Parser<'a>) -> Parsed<Term>;

pub(super) fn parse(text: &str, kind: Kind) -> Parsed<Program> {
    let lexemes = lexer::split(text)?;
    let mut parser = Parser { lexemes, next: 0, level: 0, program: Program::default() };
    let term = parser.disjunction()?;
    match parser.peek().token {
        Token::End => {}
        Token::Sign(")") => return Err(parser.mistake("this ')' has no '(' before it")),
        _ => return Err(parser.mistake(NO_OPERATOR)),
    }
    if kind == Kind::Condition {
        parser.truth(term)?;
    }
    Ok(parser.program.finish(term.operand))
}

const NO_OPERATOR: &str = "expected an operator here, such as the * in 2*x";

impl<'a> Parser<'a> {
    fn peek(&self) -> Lexeme<'a> {
        self.lexemes[self.next]
    }

    fn mistake(&self, why: impl Into<String>) -> Mistake {
        Mistake::new(self.peek().at, why)
    }

    fn take(&mut self, sign: &'static str) -> bool {
        let found = self.peek().token == Token::Sign(sign);
        self.next += usize::from(found);
        found
    }

    fn take_any<T: Copy>(&mut self, signs: &[(&'static str, T)]) -> Option<T> {
        signs.iter().find(|(sign, _)| self.take(sign)).map(|&(_, meaning)| meaning)
    }

    /// Follows a rule one level further in, just after the sign that opens the level.
    fn nested(&mut self, rule: Rule<'a>) -> Parsed<Term> {
        if self.level == MAX_LEVELS {
            let why = format!("the formula nests deeper than the limit of {MAX_LEVELS} levels");
            return Err(Mistake::new(self.lexemes[self.next - 1].at, why));
        }
        self.level += 1;
        let term = rule(self);
        self.level -= 1;
        term
    }

    /// Insists that the term just read is a condition.
    fn truth(&self, term: Term) -> Parsed<Operand> {
        match term.kind {
            Kind::Condition => Ok(term.operand),
            Kind::Number => Err(self.mistake(
                "expected a comparison here: a condition is needed, like x^2+y^2<=1, not a number",
            )),
        }
    }

    fn disjunction(&mut self) -> Parsed<Term> {
        self.logic("or", Operation::Max, Self::conjunction)
    }

    fn conjunction(&mut self) -> Parsed<Term> {
        self.logic("and", Operation::Min, Self::negation)
    }

    fn logic(&mut self, word: &'static str, join: Operation, rule: Rule<'a>) -> Parsed<Term> {
        let mut term = rule(self)?;
        while self.peek().token == Token::Sign(word) {
            let left = self.truth(term)?;
            self.next += 1;
            let right = rule(self).and_then(|right| self.truth(right))?;
            term = Term::condition(self.program.push(join, left, right));
        }
        Ok(term)
    }

    fn negation(&mut self) -> Parsed<Term> {
        if !self.take("not") {
            return self.comparison();
        }
        let holds = self.nested(Self::negation).and_then(|term| self.truth(term))?;
        Ok(Term::condition(self.program.push(Operation::Subtract, Operand::Constant(1.0), holds)))
    }

    /// `a < b < c` means `a < b and b < c`.
    fn comparison(&mut self) -> Parsed<Term> {
        use Operation::{AtMost, Equal, Less, Min, Unequal};
        let signs = [
            ("<", (Less, false)),
            ("<=", (AtMost, false)),
            (">", (Less, true)),
            (">=", (AtMost, true)),
            ("=", (Equal, false)),
            ("!=", (Unequal, false)),
        ];
        let (mut left, mut all) = (self.sum()?, None);
        while let Some((test, is_mirrored)) = self.take_any(&signs) {
            let right = self.sum()?;
            let [a, b] = if is_mirrored { [right, left] } else { [left, right] };
            let holds = self.program.push(test, a.operand, b.operand);
            all = Some(all.map_or(holds, |so_far| self.program.push(Min, so_far, holds)));
            left = right;
        }
        Ok(all.map_or(left, Term::condition))
    }

    fn sum(&mut self) -> Parsed<Term> {
        self.chain(&[("+", Operation::Add), ("-", Operation::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed<Term> {
        self.chain(&[("*", Operation::Multiply), ("/", Operation::Divide)], Self::signed)
    }

    fn chain(&mut self, signs: &[(&'static str, Operation)], rule: Rule<'a>) -> Parsed<Term> {
        let mut term = rule(self)?;
        while let Some(operation) = self.take_any(signs) {
            let right = rule(self)?;
            term = Term::number(self.program.push(operation, term.operand, right.operand));
        }
        Ok(term)
    }

    fn signed(&mut self) -> Parsed<Term> {
        let mut is_negative = false;
        while let Some(flips) = self.take_any(&[("-", true), ("+", false)]) {
            is_negative ^= flips;
        }
        let term = self.power()?;
        if !is_negative {
            return Ok(term);
        }
        let minus_one = Operand::Constant(-1.0);
        Ok(Term::number(self.program.push(Operation::Multiply, minus_one, term.operand)))
    }

    fn power(&mut self) -> Parsed<Term> {
        let base = self.atom()?;
        if !self.take("^") {
            return Ok(base);
        }
        let (base, exponent) = (base.operand, self.nested(Self::signed)?.operand);
        let Operand::Constant(small @ (2.0 | 3.0 | 4.0)) = exponent else {
            return Ok(Term::number(self.program.push(POWER, base, exponent)));
        };
        let square = self.program.push(Operation::Square, base, base);
        Ok(Term::number(match small {
            2.0 => square,
            3.0 => self.program.push(Operation::Multiply, square, base),
            _ => self.program.push(Operation::Square, square, square),
        }))
    }

    fn atom(&mut self) -> Parsed<Term> {
        let Lexeme { token, at } = self.peek();
        self.next += usize::from(token != Token::End);
        match token {
            Token::Number(value) => Ok(Term::number(Operand::Constant(value))),
            Token::Name(name) => self.named(name, at).map(Term::number),
            Token::Sign("(") => {
                let term = self.nested(Self::disjunction)?;
                self.close().map(|()| term)
            }
            Token::Sign(_) => Err(Mistake::new(at, "expected a number, a name or '(' here")),
            Token::End => {
                Err(self.mistake("the formula ends too soon: expected a number or a name"))
            }
        }
    }

    fn close(&mut self) -> Parsed<()> {
        match self.peek().token {
            _ if self.take(")") => Ok(()),
            Token::End | Token::Sign(",") => Err(self.mistake("expected ')' here")),
            _ => Err(self.mistake(NO_OPERATOR)),
        }
    }

    fn named(&mut self, written: &str, at: usize) -> Parsed<Operand> {
        let name = written.to_ascii_lowercase();
        if let Some(&(_, operation)) = FUNCTIONS.iter().find(|(known, _)| *known == name) {
            return self.call(&name, operation, at);
        }
        let digits = name.strip_prefix('x').filter(|rest| rest.bytes().all(|b| b.is_ascii_digit()));
        let number = match (name.as_str(), digits.map(str::parse)) {
            ("pi", _) => return Ok(Operand::Constant(PI)),
            ("e", _) => return Ok(Operand::Constant(E)),
            ("x", _) => 1,
            ("y", _) => 2,
            ("z", _) => 3,
            (_, Some(Ok(number @ 1..=MAX_VARIABLES))) => number,
            (_, Some(_)) => {
                let why =
                    format!("variables run from x1 to the limit of {MAX_VARIABLES} dimensions");
                return Err(Mistake::new(at, why));
            }
            (_, None) => return Err(Mistake::new(at, self.unknown(written))),
        };
        Ok(self.program.variable(number - 1))
    }

    fn unknown(&self, name: &str) -> String {
        if self.peek().token != Token::Sign("(") {
            return format!("unknown name {}: use x, y, z, x1 to x32, pi or e", quoted(name));
        }
        let likeness = |known: &str| strsim::jaro_winkler(&name.to_ascii_lowercase(), known);
        let names = FUNCTIONS.iter().map(|&(known, _)| known);
        let nearest = names.max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default();
        format!("unknown function {}: did you mean '{nearest}'?", quoted(name))
    }

    fn call(&mut self, name: &str, operation: Operation, at: usize) -> Parsed<Operand> {
        if !self.take("(") {
            return Err(self.mistake(format!("expected '(' here, as in {name}(x)")));
        }
        let mut arguments = vec![self.nested(Self::disjunction)?.operand];
        while self.take(",") {
            arguments.push(self.nested(Self::disjunction)?.operand);
        }
        self.close()?;
        let takes_more = matches!(operation, Operation::Min | Operation::Max);
        match (operation.arity(), &arguments[..]) {
            (1, &[only]) => Ok(self.program.push(operation, only, only)),
            (2, [first, rest @ ..]) if rest.len() == 1 || takes_more && !rest.is_empty() => {
                Ok(rest.iter().fold(*first, |a, &b| self.program.push(operation, a, b)))
            }
            (arity, _) => {
                let wanted = ["one argument", "two arguments"][arity - 1];
                Err(Mistake::new(at, format!("{name} takes {wanted}, not {}", arguments.len())))
            }
        }
    }
}
