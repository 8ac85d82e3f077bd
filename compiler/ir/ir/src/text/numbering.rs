//! The `id=` of each node. The compiler has no use for these and numbers nodes afresh when it prints, but a program
//! that reads the same text knows its nodes by them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Lexer, Token};
use super::names::Ids;
use super::{ParseError, read};
use crate::{Package, Top};

/// An id for every node of a package, no two of them the same. It holds for as long as no graph changes.
#[derive(Clone, Debug, Default)]
pub struct Numbering {
    members: FxHashMap<Top, Vec<u64>>,
    greatest: u64,
}

/// Reads and verifies a package, and keeps its ids. A node with no id, or with one that another has, gets a new one.
pub fn parse_numbered(text: &str) -> Result<(Package, Numbering), ParseError> {
    let mut reader = read(text)?;
    let mut offsets = std::mem::take(&mut reader.offsets);
    let package = reader.finish()?;
    // Where members repeat each other's ids, it is the top that callers ask about.
    offsets.sort_by_key(|(member, _)| package.top != Some(*member));
    let mut taken = FxHashSet::default();
    let mut claim = |&at: &u32| written_id(&text[at as usize..]).filter(|&id| taken.insert(id));
    let written: Vec<Vec<Option<u64>>> =
        offsets.iter().map(|(_, nodes)| nodes.iter().map(&mut claim).collect()).collect();
    let greatest = taken.into_iter().max().unwrap_or(0);
    let mut numbering = Numbering { greatest, ..Default::default() };
    for ((member, _), ids) in offsets.iter().zip(written) {
        let ids = ids.into_iter().map(|id| id.unwrap_or_else(|| numbering.fresh())).collect();
        numbering.set(*member, ids);
    }
    Ok((package, numbering))
}

/// The id of the node or parameter that this text starts with: its `id=7`, or else the end of a name such as `add.7`.
fn written_id(text: &str) -> Option<u64> {
    let number = |digits: &str| digits.parse::<i64>().ok()?.try_into().ok();
    let mut tokens = Lexer::new(text, false).map_while(Result::ok);
    let ((_, Token::Word(name), _), (_, Token::Mark(':'), _)) = (tokens.next()?, tokens.next()?)
    else {
        return None;
    };
    let (mut depth, mut is_call) = (0, false);
    for (start, token, end) in tokens {
        match token {
            Token::Id => return number(&text[start as usize + "id=".len()..end as usize]),
            Token::Mark('(') => depth += 1,
            Token::Mark(')' | ',') if depth == 0 => break,
            Token::Mark(')') if depth == 1 && is_call => break,
            Token::Mark(')') => depth -= 1,
            Token::Mark('=') => is_call = true,
            _ => {}
        }
    }
    number(name.rsplit_once('.')?.1)
}

impl Numbering {
    /// An id that no node has had.
    pub fn fresh(&mut self) -> u64 {
        self.greatest += 1;
        self.greatest
    }

    /// Records a new member, with an id from `fresh` for each of its nodes in order.
    pub fn set(&mut self, member: Top, ids: Vec<u64>) {
        self.members.insert(member, ids);
    }

    /// The id of each of a member's nodes, in order.
    pub fn ids(&self, member: Top) -> &[u64] {
        &self.members[&member]
    }

    /// The package as text, with these ids.
    pub fn package_text(&self, package: &Package) -> String {
        package.text_with(package.members().map(|member| (member, Ids::Listed(self.ids(member)))))
    }

    /// One function, proc or block as it stands in that text.
    pub fn member_text(&self, package: &Package, member: Top) -> String {
        let mut text = String::new();
        package.print_member(&mut text, member, Ids::Listed(self.ids(member)));
        text
    }
}
