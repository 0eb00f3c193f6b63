//! The grammar of policies.
//!
//! ```text
//! any  = all { "or" all }
//! all  = term { "and" term }
//! term = name | "(" any ")" | number "of" "(" any { "," any } ")"
//! ```

use super::{
    error::{PolicyError, Syntax},
    lexer::{self, Token, TokenKind},
    limits::PolicyLimits,
    node::Node,
};
use alloc::vec::Vec;

/// The nodes of the policy in `text`, in prefix order.
pub(super) fn policy(text: &str) -> Result<Vec<Node>, PolicyError> {
    let tokens = lexer::tokens(text)?;
    // The names are counted before parsing, so that the work and every gate's size are bounded.
    let is_leaf =
        |&index: &usize| matches!(tokens[index].kind, TokenKind::Name(_)) && !starts_threshold(&tokens[index..]);
    let found = u32::try_from((0..tokens.len()).filter(is_leaf).count()).unwrap_or(u32::MAX);
    if found > PolicyLimits::CAPACITY.leaves {
        return Err(PolicyError::TooManyLeaves { found, limit: PolicyLimits::CAPACITY.leaves });
    }
    let mut parser = Parser { tokens: &tokens, next: 0, depth: 0, nodes: Vec::new() };
    parser.any()?;
    parser.peek().map_or(Ok(()), |token| Err(parser.stray(token)))?;
    Ok(parser.nodes)
}

fn starts_threshold(tokens: &[Token]) -> bool {
    matches!(tokens, [count, of, ..] if of.kind == TokenKind::Of && count.text.bytes().all(|byte| byte.is_ascii_digit()))
}

struct Parser<'a> {
    tokens: &'a [Token],
    next: usize,
    /// How many parentheses are open.
    depth: u32,
    nodes: Vec<Node>,
}

type Rule<'a> = fn(&mut Parser<'a>) -> Result<(), PolicyError>;

impl<'a> Parser<'a> {
    fn any(&mut self) -> Result<(), PolicyError> {
        self.gate(Self::all, TokenKind::Or, |_| Ok(1))
    }

    fn all(&mut self) -> Result<(), PolicyError> {
        self.gate(Self::term, TokenKind::And, Ok)
    }

    fn term(&mut self) -> Result<(), PolicyError> {
        let Some(token) = self.peek() else {
            let nothing_follows = |last: &Token| Syntax::NothingFollows { after: last.text.clone() }.at(last.start);
            return Err(self.tokens.last().map_or(PolicyError::Empty, nothing_follows));
        };
        match &token.kind {
            TokenKind::Name(_) if starts_threshold(&self.tokens[self.next..]) => self.threshold(token),
            TokenKind::Name(name) => {
                self.nodes.push(Node::Leaf(name.clone()));
                self.next += 1;
                Ok(())
            }
            TokenKind::Open => self.parenthesized(token, Self::any),
            TokenKind::Close if self.depth == 0 && self.next == 0 => {
                Err(Syntax::UnopenedParenthesis.at(token.start))
            }
            _ => Err(Syntax::MissingName { found: token.text.clone() }.at(token.start)),
        }
    }

    fn threshold(&mut self, count: &Token) -> Result<(), PolicyError> {
        self.next += 2;
        let open = self.peek().filter(|token| token.kind == TokenKind::Open);
        let in_range = |children: u16| {
            let threshold = count.text.parse().ok().filter(|threshold| (1..=children).contains(threshold));
            threshold.ok_or(Syntax::ThresholdOutOfRange { children: children.into() }.at(count.start))
        };
        self.parenthesized(open.ok_or(Syntax::IncompleteThreshold.at(count.start))?, |parser| {
            parser.gate(Self::any, TokenKind::Comma, in_range)
        })
    }

    /// One or more of `child` with `separator` between them. A single child needs no gate.
    fn gate(
        &mut self,
        child: Rule<'a>,
        separator: TokenKind,
        threshold: impl FnOnce(u16) -> Result<u16, PolicyError>,
    ) -> Result<(), PolicyError> {
        let start = self.nodes.len();
        let mut children = 1;
        child(self)?;
        while self.peek().is_some_and(|token| token.kind == separator) {
            self.next += 1;
            children += 1;
            child(self)?;
        }
        // In `2 of (a b)` the fault is the missing comma, not the count.
        if let Some(token) =
            self.peek().filter(|token| separator == TokenKind::Comma && token.kind != TokenKind::Close)
        {
            return Err(self.stray(token));
        }
        let threshold = threshold(children)?;
        if children > 1 {
            self.nodes.insert(start, Node::Gate { threshold, children });
        }
        Ok(())
    }

    fn parenthesized(
        &mut self,
        open: &Token,
        inside: impl FnOnce(&mut Self) -> Result<(), PolicyError>,
    ) -> Result<(), PolicyError> {
        if self.depth == PolicyLimits::CAPACITY.depth {
            return Err(PolicyError::TooDeep { limit: self.depth });
        }
        self.next += 1;
        self.depth += 1;
        inside(self)?;
        match self.peek() {
            Some(Token { kind: TokenKind::Close, .. }) => {
                self.next += 1;
                self.depth -= 1;
                Ok(())
            }
            Some(token) => Err(self.stray(token)),
            None => Err(Syntax::UnclosedParenthesis.at(open.start)),
        }
    }

    fn peek(&self) -> Option<&'a Token> {
        self.tokens.get(self.next)
    }

    /// The fault in the next token, which follows a whole term and does not continue it.
    fn stray(&self, token: &Token) -> PolicyError {
        let cause = match token.kind {
            TokenKind::Close => Syntax::UnopenedParenthesis,
            TokenKind::Comma => Syntax::CommaOutsideThreshold,
            TokenKind::Of => Syntax::IncompleteThreshold,
            _ => {
                Syntax::MissingOperator { left: self.tokens[self.next - 1].text.clone(), right: token.text.clone() }
            }
        };
        cause.at(token.start)
    }
}
