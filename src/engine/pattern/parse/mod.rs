//! Reads branches, pieces and atoms (XSD §F) into a tree, within limits that keep matching cheap and recursion shallow.

mod class;

use std::collections::VecDeque;
use std::sync::Arc;

use super::char_set::CharSet;
use super::token::{Token, tokenize};
use super::tree::{Anchor, Count, Node};
use super::{Cause, Limits, PatternError};

const MAX_DEPTH: usize = 32;

pub(super) fn pattern(source: &str, limits: Limits) -> Result<Node, PatternError> {
    if source.chars().nth(limits.characters).is_some() {
        return Err(Cause::TooLong(limits.characters).at(limits.characters + 1));
    }
    if let Some(as_pattern) = glob_as_pattern(source) {
        return Err(Cause::Glob { as_pattern }.at(1));
    }
    let tokens = tokenize(source)?.into();
    let mut parser = Parser { tokens, position: 1, depth: 0, ignore_case: false, max_steps: limits.steps };
    let tree = parser.choice()?;
    if parser.eat(")") {
        return Err(Cause::UnopenedGroup.at(parser.position));
    }
    parser.within_step_limit(tree)
}

/// No pattern starts with `*`, so one that does and is otherwise a plain name was meant as a glob.
fn glob_as_pattern(source: &str) -> Option<String> {
    let is_glob = source.starts_with('*') && source.chars().all(|c| c.is_alphanumeric() || "*?./:@_- ".contains(c));
    is_glob.then(|| source.replace('.', r"\.").replace('?', ".").replace('*', ".*"))
}

struct Parser {
    tokens: VecDeque<(usize, Token)>,
    /// Where the token last taken starts.
    position: usize,
    depth: usize,
    ignore_case: bool,
    max_steps: usize,
}

impl Parser {
    fn choice(&mut self) -> Result<Node, PatternError> {
        let mut branches = vec![self.branch()?];
        while self.eat("|") {
            branches.push(self.branch()?);
        }
        Ok(<[Node; 1]>::try_from(branches).map_or_else(|several| Node::Choice(several.into()), |[only]| only))
    }

    fn branch(&mut self) -> Result<Node, PatternError> {
        let mut pieces = Vec::new();
        while !matches!(self.bare(0), Some('|' | ')')) {
            if self.eat("(?i)") {
                self.ignore_case = true;
                continue;
            }
            let Some(token) = self.next() else { break };
            let atom = self.atom(token)?;
            pieces.push(self.quantified(atom)?);
        }
        Ok(Node::Sequence(pieces.into()))
    }

    fn atom(&mut self, token: Token) -> Result<Node, PatternError> {
        let set = match token {
            Token::Bare('(') => return self.nested(Self::group),
            Token::Bare('^') => return Ok(Node::Anchor(Anchor::Start)),
            Token::Bare('$') => return Ok(Node::Anchor(Anchor::End)),
            Token::WordBoundary => return Ok(Node::Anchor(Anchor::WordBoundary)),
            Token::Bare(c @ ('?' | '*' | '+' | '{')) => return Err(Cause::NothingToRepeat(c).at(self.position)),
            Token::Bare('[') => self.class()?,
            Token::Bare('.') => CharSet::wildcard(),
            Token::Set { set, names_case } => self.named_set(set, names_case)?,
            Token::Bare(c) | Token::Escaped(c) if self.ignore_case => self.listed_set(vec![c..=c]),
            Token::Bare(c) | Token::Escaped(c) => return Ok(Node::Char(c)),
        };
        Ok(Node::Set(Arc::new(set)))
    }

    fn group(&mut self) -> Result<Node, PatternError> {
        let opening = self.position;
        let outer_ignore_case = self.ignore_case;
        if ["?=", "?!", "?<=", "?<!"].into_iter().any(|marker| self.eat(marker)) {
            return Err(Cause::LookAround.at(opening));
        } else if self.eat("?i:") {
            self.ignore_case = true;
        } else if self.eat("?") && !self.eat(":") {
            return Err(Cause::UnknownGroup.at(opening));
        }
        let body = self.choice()?;
        self.ignore_case = outer_ignore_case;
        if self.eat(")") { Ok(body) } else { Err(Cause::Unclosed('(').at(opening)) }
    }

    fn quantified(&mut self, atom: Node) -> Result<Node, PatternError> {
        let Some(count) = self.quantifier()? else { return Ok(atom) };
        let repeat = self.within_step_limit(Node::Repeat(Box::new(atom), count))?;
        if self.eat("+") {
            return Err(Cause::Possessive.at(self.position));
        }
        let _reluctant = self.eat("?");
        if ["?", "*", "+", "{"].into_iter().any(|quantifier| self.eat(quantifier)) {
            return Err(Cause::StackedQuantifier.at(self.position));
        }
        Ok(repeat)
    }

    fn quantifier(&mut self) -> Result<Option<Count>, PatternError> {
        let (min, max) = match self.bare(0) {
            Some('?') => (0, Some(1)),
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some('{') => return self.braced_count().map(Some),
            _ => return Ok(None),
        };
        self.next();
        Ok(Some(Count { min, max }))
    }

    fn braced_count(&mut self) -> Result<Count, PatternError> {
        self.next();
        let opening = self.position;
        let min = self.number().ok_or(Cause::MalformedCount.at(opening))?;
        let max = if self.eat(",") { self.number() } else { Some(min) };
        match max {
            _ if !self.eat("}") => Err(Cause::MalformedCount.at(opening)),
            Some(max) if max < min => Err(Cause::BackwardRange.at(opening)),
            _ => Ok(Count { min, max }),
        }
    }

    /// Saturates, since the step limit refuses anything so large.
    fn number(&mut self) -> Option<u32> {
        let mut number = None;
        while let Some(digit) = self.bare(0).and_then(|c| c.to_digit(10)) {
            self.next();
            number = Some(number.unwrap_or(0_u32).saturating_mul(10).saturating_add(digit));
        }
        number
    }

    fn within_step_limit(&self, node: Node) -> Result<Node, PatternError> {
        if node.steps() <= self.max_steps { Ok(node) } else { Err(Cause::TooLarge(self.max_steps).at(self.position)) }
    }

    fn nested<T>(&mut self, parse: fn(&mut Self) -> Result<T, PatternError>) -> Result<T, PatternError> {
        if self.depth == MAX_DEPTH {
            return Err(Cause::TooDeep(MAX_DEPTH).at(self.position));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn next(&mut self) -> Option<Token> {
        let (position, token) = self.tokens.pop_front()?;
        self.position = position;
        Some(token)
    }

    /// The token `ahead` places from the next, if it is an unescaped character.
    fn bare(&self, ahead: usize) -> Option<char> {
        match self.tokens.get(ahead) {
            Some((_, Token::Bare(c))) => Some(*c),
            _ => None,
        }
    }

    /// Takes `operator` if it comes next, unescaped.
    fn eat(&mut self, operator: &str) -> bool {
        let found = operator.chars().enumerate().all(|(ahead, c)| self.bare(ahead) == Some(c));
        if found {
            for _ in operator.chars() {
                self.next();
            }
        }
        found
    }
}
